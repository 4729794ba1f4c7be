"""Write rows and workbooks, with the text of users kept as text."""
