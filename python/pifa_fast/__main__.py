"""python -m pifa_fast is the command pifa-fast."""

import sys

from .cli import main

if __name__ == "__main__":
    sys.exit(main())
