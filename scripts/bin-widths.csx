// Bins, counts or times? Compares them on a log of finds, after Hättestrand (2022), "Two ways of counting bears".
//
//   crw run scripts/bin-widths.csx                     the simulated sample "scats", whose true N is 400
//   crw run scripts/bin-widths.csx -- DATA [FLAGS]     a file with its reading flags, or a stored dataset
//
//   --formula F    covariates of the rate (default "~ 1")
//   --gap DAYS     finds of an animal at most this far apart count as one cluster (default 0: the same date and time)
//   --plot FILE    draws the estimate against the bin width, as SVG

var data = Args.Count > 0 && !Args[0].StartsWith("--") ? Args[0] : null;
var flags = new Dictionary<string, string>();
for (var i = data is null ? 0 : 1; i < Args.Count; i += 2)
{
    if (!Args[i].StartsWith("--") || i + 1 == Args.Count)
    {
        throw new InputException($"'{Args[i]}' is not a flag with a value. Give the data first, then flags such as --id bear.");
    }

    var key = Args[i][2..];
    flags[key] = key == "where" && flags.TryGetValue(key, out var earlier) ? $"{earlier};{Args[i + 1]}" : Args[i + 1];
}

string Take(string flag, string fallback) => flags.Remove(flag, out var value) ? value : fallback;
var (formula, gapText, plot) = (Take("formula", "~ 1"), Take("gap", "0"), Take("plot", null));
if (!double.TryParse(gapText, NumberStyles.Float, CultureInfo.InvariantCulture, out var gap))
{
    throw new InputException($"--gap takes a number of days, such as 0.5, not '{gapText}'.");
}

var log = data is null ? Sample("scats", flags) : flags.Count == 0 && !File.Exists(data) ? Dataset(data) : Import(data, flags);

// 1. What does the bin width do to the estimate?
var sweep = BinWidths.Sweep(log, formula);
Show(sweep);
if (plot is not null)
{
    Plot(sweep, plot);
}

if (double.IsNaN(sweep.Numbers("estimate")[^1]))
{
    Show(Fit(log, "poisson", formula, save: false));
    Exit(3);
}

// 2. How much information about the rate does binning throw away?
var counted = Fisher.ObservedCounts(log, Fit(log, "poisson", save: false).Statistics["lambda"]);
var inCounts = Fisher.ExpectedCounts(counted.Lambda, log.Observed).Information;
object[] Binned(int intervals)
{
    var expected = Fisher.ExpectedBinned(counted.Lambda, intervals, log.Observed).Information;
    return [intervals, Fisher.ObservedBinned(log, intervals, counted.Lambda).Information, expected, expected / inCounts];
}

Show(new Table(
    $"Fisher information about lambda, at its estimate from the counts ({counted.Lambda:F3})",
    ["intervals", "observed", "expected", "share of the counts'"],
    [
        .. sweep.Numbers("intervals").Where(intervals => intervals > 1).Select(intervals => Binned((int)intervals)),
        ["continuous", counted.Information, inCounts, 1.0],
    ]));

// 3. Do the counts vary too much, and is that from clustered finds or from unequal animals?
Show(Overdispersion.Test(log, formula).Frequencies);
object[] Merged(object label, Survey finds)
{
    var total = Enumerable.Range(0, finds.Records).Sum(record => finds.Finds(record) * finds.Frequencies[record]);
    var fit = Fit(finds, "poisson", formula, save: false);
    var test = fit.IsWithheld ? null : Overdispersion.Test(finds, formula);
    return [label, total, test?.Dispersion, test?.LikelihoodRatio, test?.P, fit.Abundance.Estimate];
}

Show(new Table(
    "Overdispersion as finds are merged",
    ["gap", "finds", "dispersion", "likelihood ratio", "p", "poisson estimate"],
    [Merged("none", log), .. new[] { 0, 1, 2, gap }.Distinct().Order().Select(days => Merged(days, Finds.Merge(log, days)))])
{
    Notes = ["What the first merges remove is clustering; what stays is due to unequal animals. Long gaps also merge by chance."],
});

// 4. The models side by side, on all finds and on merged ones.
var timed = $"{formula} + {(log.Occasions is > 1 and <= 120 ? "time" : "trend")} + behaviour";
var fits = new List<FitResult> { Fit(log, "binomial", formula) };
foreach (var options in new object[] { null, new { gap } })
{
    fits.AddRange(new[] { "poisson", "negbin", "zelterman" }.Select(model => Fit(log, model, formula, options)));
    fits.Add(Fit(log, "process", timed, options));
}

Show(new Table(
    $"Abundance of {log.Name}: {log.Observed} seen, binned by {log.Timeline.Bin}",
    ["id", "model", "formula", "gap", "estimate", "lower", "upper", "notes"],
    fits.Select(fit => new object[]
    {
        fit.Id, fit.Model, fit.Spec.Formula, fit.Spec.Options.GetValueOrDefault("gap"),
        fit.Abundance.Estimate, fit.Abundance.Lower, fit.Abundance.Upper,
        string.Join(", ", fit.Notes.Select(note => note.Code).Where(code => code != "merged")),
    }))
{
    Notes = ["crw show ID explains a fit's notes."],
});
