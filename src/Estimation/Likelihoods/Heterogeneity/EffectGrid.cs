using System.Numerics;

namespace CrWorkbench.Estimation;

/// <summary>
/// The nodes of a law of <see cref="Effects"/>, with shares that add up to 1, in rows that are padded for vector instructions.
/// A rule without ends is cut off where its weights have died away, and widened when an integrand has not.
/// </summary>
internal sealed class EffectGrid(Effects effects)
{
    private const double LogNegligibleWeight = -32;
    private const double LogShareOfPadding = -1e9;
    private const int MostNodes = 1_000_000;

    // This far past every logit, a shift has done all that it can, and a larger one would only cost digits.
    private const double FurthestShift = 400;

    private readonly int inputs = effects.Inputs;
    private readonly List<EffectNode> nodes = [];
    private readonly NodeDerivatives derivatives = new(effects.Inputs);
    private double[] rows = [];
    private int firstIndex;
    private double largestShift;
    private bool withDerivatives;

    /// <summary>The number of nodes.</summary>
    public int Count => nodes.Count;

    /// <summary>The length of a row.</summary>
    public int Length { get; private set; }

    public int Inputs => inputs;

    public bool IsEndless => effects.Count is null;

    public Span<double> Shifts => Row(0);

    public Span<double> LogShares => Row(1);

    public Span<double> Shares => Row(2);

    public Span<double> ShiftSlopes(int input) => Row(3 + input);

    public Span<double> ShiftBends(int input) => Row(3 + inputs + input);

    /// <summary>The derivatives of the shares, over the shares.</summary>
    public Span<double> ShareSlopes(int input) => Row(3 + (2 * inputs) + input);

    /// <summary>The second derivatives of the shares, over the shares. The other input must not be the later one.</summary>
    public Span<double> ShareBends(int input, int other) => Row(3 + (3 * inputs) + (input * inputs) + other);

    /// <summary>Lays the grid out for some inputs. False when they are out of bounds.</summary>
    public bool Set(ReadOnlySpan<double> values, LogitRange logits, bool withDerivatives)
    {
        if (!effects.Set(values, logits))
        {
            return false;
        }

        (this.withDerivatives, largestShift) = (withDerivatives, logits.Largest + FurthestShift);
        nodes.Clear();
        firstIndex = 0;
        if (IsEndless)
        {
            Follow(-1, -1);
            nodes.Reverse();
            firstIndex = -nodes.Count;
            Follow(0, 1);
        }

        while (nodes.Count < effects.Count)
        {
            nodes.Add(effects.Node(nodes.Count));
        }

        return LayOut();
    }

    /// <summary>Adds nodes at either end. False when there is no room for more.</summary>
    public bool Widen(bool below, bool above)
    {
        var more = Math.Max(Vector<double>.Count, Count / 8);
        if (above)
        {
            nodes.AddRange(Enumerable.Range(firstIndex + Count, more).Select(effects.Node));
        }

        if (below)
        {
            firstIndex -= more;
            nodes.InsertRange(0, [.. Enumerable.Range(firstIndex, more).Select(effects.Node)]);
        }

        return LayOut();
    }

    private Span<double> Row(int row) => rows.AsSpan(row * Length, Length);

    private void Follow(int index, int direction)
    {
        var peak = double.NegativeInfinity;
        do
        {
            nodes.Add(effects.Node(index));
            peak = Math.Max(peak, nodes[^1].LogWeight);
            index += direction;
        }
        while (nodes[^1].LogWeight > peak + LogNegligibleWeight && Count < MostNodes);
    }

    private bool LayOut()
    {
        Length = (Count + Vector<double>.Count - 1) / Vector<double>.Count * Vector<double>.Count;
        var needed = Length * (3 + (withDerivatives ? inputs * (3 + inputs) : 0));
        rows = rows.Length < needed ? new double[2 * needed] : rows;
        rows.AsSpan(0, needed).Clear();
        var total = LayOutShares();
        if (withDerivatives)
        {
            LayOutDerivatives();
            CentreDerivatives();
        }

        return double.IsFinite(total) && Count < MostNodes;
    }

    private double LayOutShares()
    {
        var (peak, total) = (double.NegativeInfinity, 0.0);
        foreach (var node in nodes)
        {
            peak = Math.Max(peak, node.LogWeight);
        }

        for (var n = 0; n < Count; n++)
        {
            Shifts[n] = Math.Clamp(nodes[n].Shift, -largestShift, largestShift);
            total += Shares[n] = Math.Exp(nodes[n].LogWeight - peak);
        }

        var logTotal = Math.Log(total);
        for (var n = 0; n < Count; n++)
        {
            Shares[n] /= total;
            LogShares[n] = nodes[n].LogWeight - peak - logTotal;
        }

        LogShares[Count..].Fill(LogShareOfPadding);
        return total;
    }

    private void LayOutDerivatives()
    {
        for (var n = 0; n < Count; n++)
        {
            derivatives.Clear();
            effects.Differentiate(firstIndex + n, nodes[n], derivatives);
            for (var d = 0; d < inputs; d++)
            {
                ShiftSlopes(d)[n] = derivatives.ShiftSlopes[d];
                ShiftBends(d)[n] = derivatives.ShiftBends[d];
                ShareSlopes(d)[n] = derivatives.WeightSlopes[d];
                for (var e = 0; e <= d; e++)
                {
                    ShareBends(d, e)[n] = derivatives.WeightBends[d, e];
                }
            }
        }
    }

    // From derivatives of log weights to those of shares, which must add up to 0.
    private void CentreDerivatives()
    {
        for (var d = 0; d < inputs; d++)
        {
            Centre(ShareSlopes(d));
            for (var e = 0; e <= d; e++)
            {
                Vectors.AddProduct(1, ShareSlopes(d), ShareSlopes(e), ShareBends(d, e));
                Centre(ShareBends(d, e));
            }
        }
    }

    private void Centre(Span<double> row)
    {
        var mean = new Vector<double>(Vectors.Dot(Shares, row));
        foreach (ref var lanes in Vectors.Lanes(row))
        {
            lanes -= mean;
        }
    }
}
