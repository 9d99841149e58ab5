"""Check This Computer."""

import bpy
from bpy.types import Context

from ..blender_types import OperatorResult, required
from .common import Operator


class CUBEMAP_STUDIO_OT_check(Operator, label="Check This Computer"):
    """Draw each feature off screen, compare it with arithmetic, and copy the report"""

    def run(self, context: Context) -> OperatorResult:
        from ..drawing.self_check import check_computer

        report, manager = check_computer(), required(context.window_manager)
        manager.clipboard = report.as_text()
        failed = [check.name for check in report.checks if not check.passed]
        outcome = f"Failed: {', '.join(failed)}" if failed else "Every check passed"
        self.report({"WARNING" if failed else "INFO"}, f"{outcome}. The report is on the clipboard")

        def draw(menu: bpy.types.Menu, _context: Context) -> None:
            layout = required(menu.layout)
            for name in ("blender", "backend", "card"):
                layout.label(text=report.computer.get(name, ""), translate=False)
            layout.separator()
            for check in report.checks:
                layout.label(text=check.name, icon="CHECKMARK" if check.passed else "ERROR")

        if not bpy.app.background:
            manager.popup_menu(draw, title="The report is on the clipboard")
        return {"FINISHED"}
