"""The papers that the paragraphs of `methods` cite."""

GUPTE = (
    "Gupte, M., Shankar, P., Li, J., Muthukrishnan, S., Iftode, L. (2011). Finding hierarchy in "
    "directed online social networks. WWW 2011, 557-566."
)
TATTI = (
    "Tatti, N. (2019). Dynamic hierarchies in temporal directed networks. Machine Learning and "
    "Knowledge Discovery in Databases (ECML PKDD 2018). doi:10.1007/978-3-030-10928-8_4"
)
DE_VRIES_1998 = (
    "de Vries, H. (1998). Finding a dominance order most consistent with a linear hierarchy: a new "
    "procedure and review. Animal Behaviour 55, 827-843."
)
DE_VRIES_1995 = (
    "de Vries, H. (1995). An improved test of linearity in dominance hierarchies containing "
    "unknown or tied relationships. Animal Behaviour 50, 1375-1389."
)
DE_VRIES_2006 = (
    "de Vries, H., Stevens, J. M. G., Vervaecke, H. (2006). Measuring and testing the steepness of "
    "dominance hierarchies. Animal Behaviour 71, 585-592."
)
SHIZUKA = (
    "Shizuka, D., McDonald, D. B. (2012). A social network perspective on measurements of "
    "dominance hierarchies. Animal Behaviour 83, 925-934."
)
