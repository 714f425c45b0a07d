import sys

from lvapp.cli import main

sys.exit(main())
