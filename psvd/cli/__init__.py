"""The `psvd` command: the dashboard, or `psvd svd FILE` and `psvd pca FILE`."""

import sys
from collections.abc import Sequence

from psvd.cli.arguments import analysis_parser
from psvd.cli.parser import dashboard_parser
from psvd.cli.terminal import tell, tolerate_any_code_page


def main(argv: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if argv is None else argv)
    tolerate_any_code_page()
    try:
        if words[:1] in (["svd"], ["pca"]):
            arguments = analysis_parser(words[0]).parse_args(words[1:])
            from psvd.cli.analyse import analyse

            analyse(words[0], arguments)
        else:
            arguments = dashboard_parser().parse_args(words)
            from psvd.cli.serve import serve

            options = {"code": arguments.code, "memory": arguments.memory}
            serve(arguments.file, arguments.host, arguments.port, browser=not arguments.no_browser, **options)
    except (ValueError, OSError) as error:
        tell(f"psvd: {error}")
        return 2
    except KeyboardInterrupt:
        return 130
    return 0
