"""What the page is told: plain data, with phrases, and shapes in the site's frame."""
