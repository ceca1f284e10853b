"""`talus report`: results as one offline page, and as figures.

reading, files, dataset_file, raster, redact, measured         read
result, run, sweep, mapped, map_run, map_sweep                 hold what is read
differences, scene, relief, shades                             work out what is to be shown
inputs, sweep_inputs, wording                                  put it into words
*_plots, space_time, sensitivity, map_section, agreement       are the plots
*_page, comparison                                             say what each kind of report holds
plot, page, player, gif, map_film                              draw it
assemble, output                                               write it
"""
