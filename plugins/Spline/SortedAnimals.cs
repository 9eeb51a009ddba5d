using System.Numerics;
using Lanes = System.Numerics.Vector<double>;

namespace CrWorkbench.Spline;

/// <summary>
/// The classes of a design with one logit for each animal, in ascending order of a covariate. Arrays run past
/// <see cref="Count"/> with harmless padding, so that any window can be read in whole vectors. An instance belongs to one thread.
/// </summary>
internal sealed class SortedAnimals
{
    private readonly double[] captures, trials, exposures, softplus;

    public SortedAnimals(CaptureDesign design, VariableValues variable)
    {
        (Classes, Count) = (design.Classes, design.Classes.Count);
        X = [.. Enumerable.Range(0, Count).Select(i => variable.Values[Classes.Representative(i)])];
        Order = [.. Enumerable.Range(0, Count)];
        Array.Sort(X, Order);
        double[] Sorted(Func<DesignBlock, double[]> part, double padding)
        {
            var values = design.Blocks.SelectMany(block => part(block).Take(block.Count)).ToArray();
            return [.. Order.Select(i => values[i]), .. Enumerable.Repeat(padding, Capacity - Count)];
        }

        (Frequencies, captures) = (Sorted(block => block.Frequencies, 0), Sorted(block => block.Captures, 1));
        (trials, exposures) = (Sorted(block => block.Trials, 1), Sorted(block => block.Exposures, 1));
        (LogLik, Score, Information, softplus) =
            (new double[Capacity], new double[Capacity], new double[Capacity], new double[Capacity]);
        Rank = new int[Count];
        for (var i = 1; i < Count; i++)
        {
            Rank[i] = Rank[i - 1] + (X[i] > X[i - 1] ? 1 : 0);
        }
    }

    public AnimalClasses Classes { get; }

    public int Count { get; }

    public int Capacity => Count + Vectors.Padding;

    public double[] X { get; }

    /// <summary>How many distinct values are below each class's.</summary>
    public int[] Rank { get; }

    /// <summary>Each class's position in the design.</summary>
    public int[] Order { get; }

    public double[] Frequencies { get; }

    /// <summary>
    /// From the last <see cref="Evaluate"/>, counted from its first class: one animal's log P(history | caught).
    /// </summary>
    public double[] LogLik { get; }

    /// <summary>Its derivative in the logit.</summary>
    public double[] Score { get; }

    /// <summary>Minus its second derivative.</summary>
    public double[] Information { get; }

    /// <summary>Minus the log of a class's chance of being missed at a logit, and the derivative of that.</summary>
    public (double Hazard, double Slope) Hazard(int i, double logit) =>
        (exposures[i] * Special.Softplus(logit), exposures[i] * Special.Logistic(logit));

    /// <summary>The classes whose distance from x, which must be one of their values, leaves them a kernel weight.</summary>
    public (int First, int Count) Within(double x, double bandwidth)
    {
        // The margin keeps rounding from deciding on a value that is exactly one bandwidth away.
        var reach = bandwidth * (1 - 1e-9);
        var first = CountWhile(value => x - value >= reach);
        return (first, CountWhile(value => value - x < reach) - first);
    }

    /// <summary>Evaluates the classes from <paramref name="first"/> on, at a padded number of logits.</summary>
    public void Evaluate(int first, ReadOnlySpan<double> logits)
    {
        Vectors.Logistic(logits, Score, Information, softplus);
        for (var i = 0; i < logits.Length; i += Lanes.Count)
        {
            var (y, n, exposed) = (new Lanes(captures, first + i), new Lanes(trials, first + i), new Lanes(exposures, first + i));
            var (p, hazard) = (new Lanes(Score, i), new Lanes(softplus, i));
            var (missed, caught) = Vectors.Detection(exposed * hazard);
            var slope = exposed * p / caught;
            var logit = Vector.MaxNative(new Lanes(logits[i..]), new Lanes(-700));
            ((y * (logit - hazard)) - ((n - y) * hazard) - Vector.Log(caught)).CopyTo(LogLik, i);
            (y - (n * p) - (missed * slope)).CopyTo(Score, i);
            ((n * new Lanes(Information, i)) + (missed * slope * (Lanes.One - p - slope))).CopyTo(Information, i);
        }
    }

    private int CountWhile(Func<double, bool> holds)
    {
        var (low, high) = (0, Count);
        while (low < high)
        {
            var middle = (low + high) / 2;
            (low, high) = holds(X[middle]) ? (middle + 1, high) : (low, middle);
        }

        return low;
    }
}
