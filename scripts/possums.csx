// The mountain pygmy possums of Heinze et al. (2004): table 4.3 of Kim (2022) beside CrWorkbench's fits.
// Run it with: crw run scripts/possums.csx

var possums = Sample("possums");
var methods = new[]
{
    ("linear", 49.0, "45 to 60", "42 to 56", Fit(possums, "huggins", "~ mass")),
    ("kernel", 55.5, "46 to 90", "37 to 74", Fit(possums, "kernel", "~ mass")),
    ("2 df", 50.9, "46 to 65", "42 to 60", Fit(possums, "spline", "~ s(mass, df=2)")),
    ("12 df", 2857.4, "532 to 16250", "-3237 to 8952", Fit(possums, "spline", "~ s(mass, df=12)")),
    ("9 df", double.NaN, "", "", Fit(possums, "spline", "~ s(mass, df=9)")),
    ("GCV", 58.6, "52 to 69", "51 to 67", Fit(possums, "spline", "~ s(mass)", new { smoothing = "gcv" })),
    ("h-likelihood", 52.9, "46 to 76", "40 to 66", Fit(possums, "spline", "~ s(mass)")),
};

string Number(double value, string format) =>
    double.IsNaN(value)
        ? ""
        : value.ToString(Math.Abs(value) < 1e6 ? format : "0.0e0", System.Globalization.CultureInfo.InvariantCulture);

string Ends(Interval interval) => $"{Number(interval.Lower, "F0")} to {Number(interval.Upper, "F0")}";

var rows = new List<object[]>();
foreach (var (method, estimate, lognormal, wald, fit) in methods)
{
    var ours = fit.Abundance;
    rows.Add([
        method, Number(estimate, "F1"), lognormal, wald,
        Number(ours.Estimate, "F1"), Ends(ours["lognormal"]), Ends(ours["wald"]), fit.Status.ToString().ToLowerInvariant(),
    ]);
}

Show(new Table(
    "43 possums: Kim (2022), table 4.3, and CrWorkbench",
    ["method", "thesis N", "thesis lognormal", "thesis Wald", "N", "lognormal", "Wald", "status"],
    rows)
{
    Notes =
    [
        "The linear and h-likelihood rows are the same methods as in the thesis.",
        "The thesis gives neither its kernel's bandwidth nor its GCV settings.",
        "Its fixed-df rows use another smoother. Ours overfits sooner, so 9 df is shown too.",
    ],
});
