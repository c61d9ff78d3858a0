"""Maps, sections and plots for print."""
