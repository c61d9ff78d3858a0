"""What is asked of a field: amounts, sections, contours and differences."""
