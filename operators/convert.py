"""Converting a sky's files, for scripts."""

from bpy.types import Context

from ..blender_types import OperatorResult, required
from ..files.paths import real_path
from ..settings.common import RELATIVE_PATH, USUAL_SIZE
from ..settings.export import SkyExportSettings
from ..settings.properties import text
from .common import Operator, report_all
from .sky_display import show_anew


class CUBEMAP_STUDIO_OT_convert(SkyExportSettings, Operator, label="Convert Sky"):
    """Save a sky as its files have it, unturned, in another layout, size or format"""

    source = text(
        "Source",
        "A sky to convert instead of the scene's",
        subtype="FILE_PATH",
        options={"SKIP_SAVE"} | RELATIVE_PATH,
    )

    def run(self, context: Context) -> OperatorResult:
        from ..drawing.compression import FASTEST
        from ..files.converting import Conversion, check_early
        from ..scene.sky.choice import SkySource
        from ..scene.sky.world import look_again

        check_early(options := self.export_options(self.stem))
        look_again()
        own = SkySource.of(required(context.scene))
        source = SkySource(real_path(self.source)) if self.source else own
        read, placement = source.read(self.size or USUAL_SIZE)
        conversion = Conversion.of(read, options, self.size or None, placement)
        paths, warnings = conversion.run(FASTEST, source.files)
        show_anew(paths)
        return report_all(self, f"Saved the sky into {options.folder}", warnings)
