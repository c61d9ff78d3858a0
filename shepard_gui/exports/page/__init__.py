"""The view as one HTML file. What draws it in the browser is in resources/page."""
