"""List the bundled problems."""

from argparse import ArgumentParser, Namespace

from grading.cli._output import columns, print_json


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print JSON")
    parser.add_argument("--lang", choices=("en", "uk", "ru"), default="en", help="of the titles")


def run(arguments: Namespace) -> None:
    from problems.files import bundled_names, load_problem

    titles = {name: load_problem(name).title[arguments.lang] for name in bundled_names()}
    if arguments.json:
        print_json([{"name": name, "title": title} for name, title in titles.items()])
    else:
        print(columns(list(titles.items()), indent=""))
