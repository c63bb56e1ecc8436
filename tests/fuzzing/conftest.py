collect_ignore_glob = ["*.py"]  # these are programs, and need atheris
