"""Reproduces the results of five papers, and writes each one's page with its plots."""

import argparse
from pathlib import Path

from validation.papers.jabbari import study as jabbari
from validation.papers.jing import study as jing
from validation.papers.ladghem import study as ladghem
from validation.papers.lubin import study as lubin
from validation.papers.page import Page
from validation.papers.vahaj import study as vahaj

PAPERS = {"lubin": lubin, "jing": jing, "vahaj": vahaj, "jabbari": jabbari, "ladghem": ladghem}


def main() -> None:
    parser = argparse.ArgumentParser(prog="python3 -m validation.papers", description=__doc__)
    parser.add_argument("papers", nargs="*", metavar="PAPER", help=f"any of {', '.join(PAPERS)} (default: all)")
    parser.add_argument("--out", type=Path, default=Path(__file__).parent, help="gets one folder for each paper")
    arguments = parser.parse_args()
    if unknown := [name for name in arguments.papers if name not in PAPERS]:
        parser.error(f"no paper is called {unknown[0]}: choose from {', '.join(PAPERS)}")
    for name in arguments.papers or PAPERS:
        page = Page(arguments.out / name)
        page.folder.mkdir(parents=True, exist_ok=True)
        PAPERS[name].write(page)
        page.save()
        print(page.folder / "README.md")


if __name__ == "__main__":
    main()
