"""Gets the listing pages of the site or a mirror, and keeps them for offline reruns."""

import hashlib
import logging
from pathlib import Path

from krho.errors import InputError
from krho.instances.repository.download import Downloader, DownloadError
from krho.instances.repository.entries import LeftOut
from krho.instances.repository.listing import Row, read_page
from krho.runtime.files import atomic_path

SITE_PAGES = "https://networkrepository.com"
_MAIN_PAGE = "networks"
_NOT_ON_MAIN_PAGE = ("asn", "bhoslib", "chem")
_log = logging.getLogger(__name__)


class Pages:
    """The pages under the URL `base`, whose archives are under the URL `archives`."""

    def __init__(self, base: str, archives: str, cache: Path, downloader: Downloader) -> None:
        self._base, self._archives, self._downloader = base, archives, downloader
        self._folder = cache / "listings" / hashlib.sha256(base.encode()).hexdigest()[:16]

    def rows(self, categories: set[str], only_these: bool) -> list[Row]:
        """The main page's rows, and those of the wanted categories that it lacks."""
        try:
            rows = self._read(_MAIN_PAGE, category="")
        except DownloadError as error:
            raise InputError(
                f"could not read the listing {self._base}/{_MAIN_PAGE}.php: {error.detail}"
            ) from None
        listed = {row.category for row in rows if not isinstance(row, LeftOut)}
        apart = {name for name in _NOT_ON_MAIN_PAGE if name in categories or not only_these}
        for category in sorted(apart | (categories - listed)):
            rows += self._category_rows(category)
        return rows

    def _category_rows(self, category: str) -> list[Row]:
        if not category.replace("_", "").replace("-", "").isalnum() or len(category) > 50:
            return []
        absent = self._folder / f"{category}.absent"
        try:
            return [] if absent.exists() else self._read(category, category)
        except DownloadError as error:
            if error.reason == "missing":  # A mirror need not have every category.
                absent.touch()
                return []
            _log.warning("could not list the category %s: %s", category, error.detail)
            detail = f"the category's page could not be read: {error.detail}"
            return [LeftOut(f"{category}/*", error.reason, detail, error.transient)]

    def _read(self, page: str, category: str) -> list[Row]:
        kept = self._folder / f"{page}.html"
        if kept.is_file() and (rows := read_page(kept.read_bytes(), self._archives, category)):
            return rows
        self._folder.mkdir(parents=True, exist_ok=True)
        with atomic_path(kept) as partial:
            whole = self._downloader.download(f"{self._base}/{page}.php", partial)
            content = partial.read_bytes()
            if not (rows := read_page(content, self._archives, category)):
                raise DownloadError("corrupt", "it has no table of graphs", transient=True)
            if not whole and b"</table" not in content.lower().rpartition(b"<tr")[2]:
                raise DownloadError("network", "the page was cut short", transient=True)
        return rows
