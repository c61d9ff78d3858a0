"""The controls and plots that panels and dialogs are made of."""
