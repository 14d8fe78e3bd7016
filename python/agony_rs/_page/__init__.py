"""A result as one HTML file, to explore and to publish.

`selection` chooses the stops of the slider and whom a large page keeps, `content` takes the numbers
from the tables, and `document` puts them together with the files in `browser/`. The script there
looks numbers up and draws them. All that it computes is the link from two strengths to the chances
of a contest.
"""
