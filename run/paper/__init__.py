"""Every experiment of doi:10.1007/s10915-020-01377-9, with its claims beside our results."""
