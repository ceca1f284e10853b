"""`talus report`: results as one offline page, and as figures.

files, run, sweep, measured   read
differences, scene            work out what is to be shown
*_plots, *_page               say what each kind of report holds
plot, page, player, gif       draw it
assemble, output              write it
"""
