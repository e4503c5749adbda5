"""`python -m hazmap`, for a machine where the `hazmap` command is not on the PATH."""

from hazmap.cli import main

if __name__ == "__main__":
    main()
