# The arbopt command.
