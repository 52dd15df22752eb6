"""The library page, and problems that instructors write in the browser."""
