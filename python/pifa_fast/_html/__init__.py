"""The report as one HTML file. Python lays out each figure, and plotly.js draws it."""
