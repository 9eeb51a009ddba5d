// Imports the deer mouse survey into the project, fits several models, and weighs them against each other.
var mice = Import("mice");
Show(Describe(mice).Catches);

var fits = FitAll(
    mice,
    Model("huggins", "M0"),
    Model("huggins", "Mt"),
    Model("huggins", "Mb"),
    Model("huggins", "Mh"),
    Model("huggins", "~ behaviour + sex + age + weight"),
    Model("loglinear", "Mth", new { heterogeneity = "darroch" }),
    Model("schnabel"),
    Model("chao"),
    Model("jackknife"));
Compare(fits)
