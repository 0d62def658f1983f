// Called after each drawing of a chart.
function keepLabelsApart(plot) {}
