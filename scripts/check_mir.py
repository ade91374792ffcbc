#!/usr/bin/env python3
"""Looks for rust-lang/rust#158206 in the MIR files that it is given.

That bug deletes a comparison whose result is still used, so the function reads a local that nothing
sets. Every optimised build is exposed to it. The only guard is that no code of munu's provokes it,
which this shows even for code that no test reaches.
"""

import re
import sys
from pathlib import Path


def unset_locals(function: str) -> list[str]:
    """The Booleans that are read, but neither assigned nor borrowed for writing."""
    booleans = set(re.findall(r"^\s*let (?:mut )?(_\d+): bool;", function, re.MULTILINE))
    read = set(re.findall(r"(?:\bcopy |\bmove |&)(_\d+)\b", function))
    assigned = set(re.findall(r"^\s*(_\d+) = ", function, re.MULTILINE))
    borrowed = set(re.findall(r"&(?:raw )?mut (_\d+)\b", function))
    return sorted(booleans & read - assigned - borrowed)


def main() -> None:
    texts = (Path(file).read_text() for file in sys.argv[1:])
    functions = [function for text in texts for function in re.split(r"^fn ", text, flags=re.MULTILINE)[1:]]
    if not functions:
        sys.exit("found no function: give files that `rustc --emit=mir` wrote")
    faults = [
        f"miscompiled, since nothing sets {local}: {function.splitlines()[0]}"
        for function in functions
        for local in unset_locals(function)
    ]
    if faults:
        sys.exit("\n".join([*faults, "Branch on the comparison first, and do not also turn it into a number."]))


if __name__ == "__main__":
    main()
