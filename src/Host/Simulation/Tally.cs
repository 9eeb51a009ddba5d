using System.Globalization;
using System.Numerics;
using System.Runtime.InteropServices;
using System.Text.Json;
using CrWorkbench.Host.Analysis;
using CrWorkbench.Host.Output;

namespace CrWorkbench.Host.Simulation;

/// <summary>
/// Running sums for one model in one scenario. They are exact fixed-point integers, so neither the order of replicates nor
/// their split into shards can change a digit, and their size does not grow with the number of fits.
/// </summary>
internal sealed class Tally
{
    public const string Abundance = "N";
    public const string Headline = "headline";

    private const int FractionBits = 100;
    private const double Largest = 1e40;

    // Medians come from histograms of logarithms, with bins of these widths.
    private const double EstimateBin = 0.002;
    private const double WidthBin = 0.02;

    private readonly Dictionary<Key, BigInteger> sums = [];

    /// <summary>One message of the replicates that ended in an error: the first in sorted order.</summary>
    public string? Error { get; private set; }

    public IEnumerable<string> Subjects(string kind) =>
        sums.Keys.Where(key => key.Kind == kind).Select(key => key.Subject).Distinct().Order(StringComparer.Ordinal);

    public double Sum(string kind, string subject, int term = 0) =>
        Math.ScaleB((double)sums.GetValueOrDefault(new Key(kind, subject, term)), -FractionBits);

    public double MedianEstimate() => Median("estimateBins", Abundance, EstimateBin);

    public double MedianWidth(string interval) => Median("widthBins", interval, WidthBin);

    public void AddError(string message)
    {
        Add("status", Replicate.Error, 0, 1);
        Error = First(Error, message);
    }

    public void Add(FitResult fit, Scenario scenario)
    {
        var truth = scenario.Population;
        Add("status", Text.Of(fit.Status), 0, 1);
        Add("seen", "", 0, fit.Observed);

        // Every replicate counts against the headline interval: one with only a lower bound covers or misses, and one with
        // nothing misses.
        AddInterval(Headline, fit.Abundance.Lower, fit.Abundance.Upper, truth);
        if (fit.IsWithheld)
        {
            return;
        }

        AddError(Abundance, fit.Abundance.Estimate, truth);
        Add("estimateBins", Abundance, Bin(fit.Abundance.Estimate / truth, EstimateBin), 1);
        foreach (var interval in fit.Abundance.Intervals)
        {
            AddInterval(interval.Kind, interval.Lower, interval.Upper, truth);
        }

        foreach (
            var parameter in fit
                .Coefficients.Concat(fit.Parameters)
                .Where(p => double.IsFinite(p.Estimate))
                .DistinctBy(p => p.Name)
        )
        {
            if (scenario.Truth.TryGetValue(parameter.Name, out var value))
            {
                AddError(parameter.Name, parameter.Estimate, value);
                Add("parameterCovered", parameter.Name, 0, double.IsNaN(parameter.Lower) || double.IsNaN(parameter.Upper) ? 0 : 1);
                Add("parameterCovered", parameter.Name, 1, parameter.Lower <= value && value <= parameter.Upper ? 1 : 0);
            }
        }
    }

    public void Merge(Tally other)
    {
        foreach (var (key, value) in other.sums)
        {
            CollectionsMarshal.GetValueRefOrAddDefault(sums, key, out _) += value;
        }

        Error = First(Error, other.Error);
    }

    // A whole number, as counts are, is written without its fraction bits.
    public object ToJson() =>
        new
        {
            error = Error,
            sums = sums.GroupBy(sum => (sum.Key.Kind, sum.Key.Subject))
                .Select(group => new
                {
                    kind = group.Key.Kind,
                    subject = group.Key.Subject,
                    terms = string.Join(
                        ' ',
                        group.Select(sum =>
                            BigInteger.TrailingZeroCount(sum.Value) >= FractionBits
                                ? $"{sum.Key.Term}:{sum.Value >> FractionBits}"
                                : $"{sum.Key.Term}/{sum.Value}"
                        )
                    ),
                }),
        };

    public static Tally Read(JsonElement json)
    {
        var tally = new Tally { Error = json.Optional("error")?.GetString() };
        foreach (var group in json.GetProperty("sums").EnumerateArray())
        {
            foreach (var term in group.Text("terms").Split(' '))
            {
                var parts = term.Split(':', '/');
                tally.sums[
                    new Key(group.Text("kind"), group.Text("subject"), int.Parse(parts[0], CultureInfo.InvariantCulture))
                ] = BigInteger.Parse(parts[^1], CultureInfo.InvariantCulture) << (term.Contains(':') ? FractionBits : 0);
            }
        }

        return tally;
    }

    private static string? First(string? a, string? b) => a is null || (b is not null && string.CompareOrdinal(b, a) < 0) ? b : a;

    private static int Bin(double ratio, double width) => (int)Math.Round(Math.Clamp(Math.Log(ratio), -10, 10) / width);

    // Terms 0 to 4 are the sums of the powers of the error, relative to the truth unless that is 0.
    private void AddError(string quantity, double estimate, double truth)
    {
        var error = Math.Clamp((estimate - truth) / (truth == 0 ? 1 : Math.Abs(truth)), -Largest, Largest);
        var power = 1.0;
        for (var term = 0; term <= 4; term++, power *= error)
        {
            Add("error", quantity, term, power);
        }
    }

    // Terms: 0 intervals, 1 covering, 2 wholly below the truth, 3 wholly above, 4 bounded, 5 and 6 their widths and squared
    // widths.
    private void AddInterval(string kind, double lower, double upper, double truth)
    {
        const double Rounding = 1e-6;
        Add("interval", kind, 0, 1);
        if (double.IsNaN(lower))
        {
            return;
        }

        var width = Math.Min((upper - lower) / truth, Largest);
        Add(
            "interval",
            kind,
            upper < truth - Rounding ? 2
                : lower > truth + Rounding ? 3
                : 1,
            1
        );
        Add("widthBins", kind, Bin(width, WidthBin), 1);
        if (double.IsFinite(upper))
        {
            Add("interval", kind, 4, 1);
            Add("interval", kind, 5, width);
            Add("interval", kind, 6, width * width);
        }
    }

    private void Add(string kind, string subject, int term, double value) =>
        CollectionsMarshal.GetValueRefOrAddDefault(sums, new Key(kind, subject, term), out _) += new BigInteger(
            Math.ScaleB(value, FractionBits)
        );

    private double Median(string kind, string subject, double width)
    {
        var bins = sums.Keys.Where(key => key.Kind == kind && key.Subject == subject).Select(key => key.Term).Order().ToList();
        var left = bins.Sum(bin => Sum(kind, subject, bin)) / 2;
        return bins.SkipWhile(bin => (left -= Sum(kind, subject, bin)) > 0)
            .Select(bin => bin == Bin(double.MaxValue, width) ? double.PositiveInfinity : Math.Exp(bin * width))
            .FirstOrDefault(double.NaN);
    }

    private readonly record struct Key(string Kind, string Subject, int Term);
}
