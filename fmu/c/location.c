/* Finding and reading the resource, wherever the host has unpacked it. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#ifdef _WIN32
#define WIN32_LEAN_AND_MEAN
#include <windows.h>
#undef FAILED
#endif

#include "model.h"

#define LONGEST_PATH 4096
#define LARGEST_RESOURCE (1L << 28)

static int hex_digit(char c) {
    const char *digits = "0123456789abcdef", *at = c ? strchr(digits, c >= 'A' && c <= 'F' ? c + 32 : c) : NULL;
    return at ? (int)(at - digits) : -1;
}

/* file:/a, file:///a, file://localhost/a, file:///C:/a and file://server/a. A plain path passes. */
static const char *path_of(const char *uri) {
    if (strncmp(uri, "file:", 5) != 0) return uri;
    const char *path = uri + 5;
    if (strncmp(path, "//localhost/", 12) == 0) path += 11;
    else if (strncmp(path, "///", 3) == 0) path += 2;
#ifdef _WIN32
    const char *drive = path + strspn(path, "/");
    if (drive[0] && (drive[1] == ':' || strncmp(drive + 1, "%3A", 3) == 0)) path = drive;
#endif
    return path;
}

static FILE *open_in(const char *folder, int decode) {
    char path[LONGEST_PATH + sizeof RESOURCE_NAME + 1], *end = path;
    if (strlen(folder) >= LONGEST_PATH) return NULL;
    while (*folder) {
        const int escaped = decode && *folder == '%' && hex_digit(folder[1]) >= 0 && hex_digit(folder[2]) >= 0;
        *end++ = escaped ? (char)(16 * hex_digit(folder[1]) + hex_digit(folder[2])) : *folder;
        folder += escaped ? 3 : 1;
    }
    strcpy(end, "/" RESOURCE_NAME);
#ifdef _WIN32 /* FMI's text is UTF-8, and fopen's is the code page */
    wchar_t wide[sizeof path];
    if (MultiByteToWideChar(CP_UTF8, MB_ERR_INVALID_CHARS, path, -1, wide, (int)sizeof path))
        return _wfopen(wide, L"rb");
#endif
    return fopen(path, "rb");
}

static int is_guid_of(const Model *m, const char *guid) {
    uint64_t tail = 0;
    for (; *guid; guid++)
        if (hex_digit(*guid) >= 0) tail = tail << 4 | (uint64_t)hex_digit(*guid);
    return tail == m->checksum;
}

Model *model_open(const char *folder, int is_uri, const char *guid, char *reason) {
    FILE *file = folder ? open_in(path_of(folder), is_uri) : NULL;
    if (folder && !file) file = open_in(path_of(folder), !is_uri); /* hosts mix the two up */
    const long size = file && fseek(file, 0, SEEK_END) == 0 ? ftell(file) : -1;
    void *bytes = size > 0 && size < LARGEST_RESOURCE ? malloc((size_t)size) : NULL;
    Model *m = NULL;
    if (bytes && fseek(file, 0, SEEK_SET) == 0 && fread(bytes, 1, (size_t)size, file) == (size_t)size)
        m = model_new(bytes, (size_t)size, cpu_has_vectors(), reason);
    else
        snprintf(reason, MESSAGE_SIZE, "cannot read " RESOURCE_NAME " in the resource location %s",
                 folder ? folder : "(none given)");
    free(bytes);
    if (file) fclose(file);
    if (m && !(guid && is_guid_of(m, guid))) {
        snprintf(reason, MESSAGE_SIZE, "the GUID %s is not this FMU's", guid ? guid : "(none given)");
        model_free(m);
        return NULL;
    }
    return m;
}
