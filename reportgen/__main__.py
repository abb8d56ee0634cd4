"""`python -m reportgen`, for machines where pip's scripts are not on the PATH."""

from reportgen.cli import main

if __name__ == "__main__":
    main()
