"""The page that travels inside an FMU."""

from collections.abc import Sequence
from html import escape

from fmu.description import SUMMARIES, Identity
from fmu.variables import Variable

SIGNS = """<h2>Signs</h2>
<p>All values are SI. The frame is fixed and right-handed: x runs along the shaft from the nose
rearwards, and a positive speed turns +y towards +z.</p>
<p><code>NAME.dx .dy .dz .ry .rz</code> move the inner ring relative to the outer ring, from the
preloaded rest state. <code>NAME.Fx .Fy .Fz .My .Mz</code> are the bearing's action on the shaft.
So a bearing that carries +x gives <code>Fx = -preload</code> at zero input and zero speed, and a
positive <code>dy</code> gives a negative <code>Fy</code>.</p>"""

STEPS = {
    "bearings": """The forces answer the displacements at once, so this FMU sets no limit on the step.
The model around it does: a force held over a step h acts as a negative damping of k h / 2, for a
bearing stiffness k. Use the rotor FMU, which corrects for this, or keep h well below 2 c / k.""",
    "rotor": """Connect the displacements to the bearings FMU, and its forces and <code>evaluated_*</code>
outputs back. Give both the same speed. Use at least 80 steps per period of the highest mode that
matters. The run starts from the equilibrium at its first speed.""",
    "spindle": """Any step will do: it is divided into steps of at most <code>max_step</code>. Loads are held
over a step, and the speed goes linearly to its new value. The run starts from the equilibrium at
its first speed.""",
}


def page(identity: Identity, variables: Sequence[Variable]) -> bytes:
    rows = [("Name", "Role", "Unit", "Start", "Meaning")]
    for v in variables:
        role = "parameter" if v.role == "integer" else v.role
        rows.append((v.name, role, v.unit, "" if role == "output" else f"{v.start:.6g}", v.description))
    table = "\n".join("<tr>" + "".join(f"<td>{escape(cell)}</td>" for cell in row) + "</tr>" for row in rows)
    return f"""<!DOCTYPE html>
<html lang="en"><meta charset="utf-8"><title>{escape(identity.title)}</title>
<style>body{{font-family:sans-serif;max-width:62em;margin:2em auto}}td{{padding:0 .6em}}
tr:first-child{{font-weight:bold}}</style>
<h1>{escape(identity.title)}</h1>
<p>{SUMMARIES[identity.part]}. Made by {escape(identity.tool)}.</p>
{SIGNS}
<h2>The step</h2><p>{STEPS[identity.part]}</p>
<h2>Variables</h2><table>
{table}
</table></html>
""".encode()
