"""Each chart is a function from results to a Plotly figure."""
