"""`talus report`: results as one offline page, and as figures.

files, result, run, map_run, raster, sweep, measured, redact   read
differences, scene, relief, shades                             work out what is to be shown
inputs, sweep_inputs, wording                                  put it into words
*_plots, space_time, sensitivity, map_section                  are the plots
*_page, comparison                                             say what each kind of report holds
plot, page, player, gif, map_film                              draw it
assemble, output                                               write it
"""
