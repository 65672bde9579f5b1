"""What MkDocs needs to make a site of pages that are written to be read in the repository."""

import re
import shutil
from pathlib import Path

from mkdocs.structure.files import File

ROOT = Path(__file__).parent.parent


def on_startup(**_):
    """Lay the folders out as the package that they install as, for the reference to read."""
    package = ROOT / "build" / "sources" / "anticipo"
    shutil.rmtree(package, ignore_errors=True)
    for marker in ROOT.glob("*/py.typed"):
        caches = shutil.ignore_patterns("__pycache__")
        shutil.copytree(marker.parent, package / marker.parent.name, ignore=caches)
    (package / "__init__.py").touch()


def on_files(files, config):
    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    files.append(File.generated(config, "index.md", content=readme.replace("](docs/", "](")))
    return files


def on_page_markdown(markdown, **_):
    """The site holds no source files, so a link to one becomes its path."""

    def path_of(link):
        if not (ROOT / link[1]).exists():
            raise FileNotFoundError(link[0])
        return f"`{link[1]}`"

    return re.sub(r"\[[^]]*]\(\.\./([^)]*)\)", path_of, markdown)
