"""One module for each subject of the results: it turns an analysis into tables, layers, figures and map views."""
