"""`python -m proxdet`, for machines where the `proxdet` script is not on the path."""

import sys

from proxdet.cli import main

sys.exit(main())
