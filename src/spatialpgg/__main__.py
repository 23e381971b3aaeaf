import sys

from spatialpgg.cli import main

sys.exit(main())
