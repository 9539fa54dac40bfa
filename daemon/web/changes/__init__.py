"""What the page says of a change: before it is made, where that needs a yes, and afterwards."""
