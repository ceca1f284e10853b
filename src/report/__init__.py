"""`talus report`: results as one offline page, and as figures.

files, run, sweep, measured, redact   read
differences, scene                    work out what is to be shown
inputs, sweep_inputs, wording         put it into words
*_plots, space_time, sensitivity      are the plots
*_page                                say what each kind of report holds
plot, page, player, gif               draw it
assemble, output                      write it
"""
