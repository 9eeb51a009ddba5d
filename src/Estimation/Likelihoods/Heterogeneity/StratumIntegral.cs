using System.Numerics;

namespace CrWorkbench.Estimation;

/// <summary>
/// For one stratum at a time, the sums over a grid of effects of P(history), of the chance of being missed and of the chance of
/// being caught. Each has a single peak, so the grid is wide enough once the terms at its ends are negligible.
/// </summary>
internal sealed class StratumIntegral(EffectGrid grid)
{
    private const double Negligible = 1e-10;
    private const double LeastCaught = 1e-120;
    private const double LeastLogTerm = -200;

    // Rows with a number for each node.
    private double[] logits = [];
    private double[] probabilities = [];
    private double[] variances = [];
    private double[] cellHazards = [];
    private double[] hazards = [];
    private double[] missedAt = [];
    private double[] caughtAt = [];
    private double[] posteriors = [];

    private double[] logMisses = [];
    private int length;
    private bool needsLower;
    private bool needsHigher;

    /// <summary>q, the chance of never being caught.</summary>
    public double Missed { get; private set; }

    /// <summary>1 - q, accurate when it is small.</summary>
    public double Caught { get; private set; }

    /// <summary>-log q.</summary>
    public double Hazard => Caught < Missed ? -Special.Log1p(-Caught) : -Math.Log(Missed);

    /// <summary>Each node's term of <see cref="Missed"/>.</summary>
    public ReadOnlySpan<double> MissedAt => missedAt.AsSpan(0, length);

    /// <summary>Each node's term of <see cref="Caught"/>.</summary>
    public ReadOnlySpan<double> CaughtAt => caughtAt.AsSpan(0, length);

    public ReadOnlySpan<double> Probabilities(int cell) => probabilities.AsSpan(cell * length, length);

    /// <summary>p (1 - p).</summary>
    public ReadOnlySpan<double> Variances(int cell) => variances.AsSpan(cell * length, length);

    /// <summary>The chance that an animal has each node's effect, by its class's position in the stratum.</summary>
    public Span<double> Posterior(int position) => posteriors.AsSpan(position * length, length);

    /// <summary>log P(history), less the sum of the logits at its captures, by its class's position in the stratum.</summary>
    public double LogMisses(int position) => logMisses[position];

    /// <summary>Integrates a stratum, leaving out the histories if they are not wanted. False when it is out of bounds.</summary>
    public bool Integrate(Stratum stratum, ReadOnlySpan<double> cellLogits, bool withHistories)
    {
        do
        {
            (needsLower, needsHigher) = (false, false);
            Prepare(stratum, withHistories ? cellLogits : cellLogits[..stratum.FirstCells]);
            SumHazards(stratum.Patterns[0]);
            IntegrateUnseen();
            if (withHistories)
            {
                IntegrateHistories(stratum);
            }

            if (!grid.IsEndless || !(needsLower || needsHigher))
            {
                return Caught > LeastCaught;
            }
        }
        while (grid.Widen(needsLower, needsHigher));

        return false;
    }

    private void Prepare(Stratum stratum, ReadOnlySpan<double> cellLogits)
    {
        length = grid.Length;
        var numbers = cellLogits.Length * length;
        Buffers.Reserve(numbers, ref logits, ref probabilities);
        Buffers.Reserve(numbers, ref variances, ref cellHazards);
        Buffers.Reserve(length, ref missedAt, ref caughtAt);
        Buffers.Reserve(length, ref hazards);
        Buffers.Reserve(stratum.Classes.Length * length, ref posteriors, ref logMisses);
        var shifts = Vectors.Read(grid.Shifts);
        for (var cell = 0; cell < cellLogits.Length; cell++)
        {
            var (logit, loading) = (new Vector<double>(cellLogits[cell]), stratum.Cells[cell].TakesEffect ? 1.0 : 0.0);
            var row = Vectors.Lanes(logits.AsSpan(cell * length, length));
            for (var k = 0; k < row.Length; k++)
            {
                row[k] = logit + (shifts[k] * loading);
            }
        }

        Vectors.Logistic(logits.AsSpan(0, numbers), probabilities, variances, cellHazards);
    }

    private void SumHazards(TrialPattern pattern)
    {
        var total = hazards.AsSpan(0, length);
        total.Clear();
        foreach (var (cell, trials) in pattern.Trials)
        {
            Vectors.AddScaled(trials, cellHazards.AsSpan(cell * length, length), total);
        }
    }

    private void IntegrateUnseen()
    {
        var shares = Vectors.Read(grid.Shares);
        var totals = Vectors.Read(hazards);
        var missedHere = Vectors.Lanes(missedAt);
        var caughtHere = Vectors.Lanes(caughtAt);
        var (missed, caught) = (Vector<double>.Zero, Vector<double>.Zero);
        for (var k = 0; k < shares.Length; k++)
        {
            var (never, ever) = Vectors.Detection(totals[k]);
            missed += missedHere[k] = never * shares[k];
            caught += caughtHere[k] = ever * shares[k];
        }

        (Missed, Caught) = (Vector.Sum(missed), Vector.Sum(caught));
        CheckEnds(missedAt, Missed);
        CheckEnds(caughtAt, Caught);
    }

    private void IntegrateHistories(Stratum stratum)
    {
        var position = 0;
        for (var r = 0; r < stratum.Patterns.Length; r++)
        {
            if (r > 0)
            {
                SumHazards(stratum.Patterns[r]);
            }

            foreach (var animals in stratum.Patterns[r].Classes)
            {
                logMisses[position] = IntegrateClass(animals.Total, Posterior(position));
                CheckEnds(Posterior(position++), 1);
            }
        }
    }

    private double IntegrateClass(double captures, Span<double> posterior)
    {
        var terms = Vectors.Lanes(posterior);
        var shifts = Vectors.Read(grid.Shifts);
        var logShares = Vectors.Read(grid.LogShares);
        var totals = Vectors.Read(hazards);
        var peaks = new Vector<double>(double.MinValue);
        for (var k = 0; k < terms.Length; k++)
        {
            terms[k] = logShares[k] + (shifts[k] * captures) - totals[k];
            peaks = Vector.MaxNative(peaks, terms[k]);
        }

        var peak = peaks[0];
        for (var lane = 1; lane < Vector<double>.Count; lane++)
        {
            peak = Math.Max(peak, peaks[lane]);
        }

        var sums = Vector<double>.Zero;
        foreach (ref var term in terms)
        {
            sums += term = Vector.Exp(Vector.MaxNative(term - new Vector<double>(peak), new Vector<double>(LeastLogTerm)));
        }

        var sum = Vector.Sum(sums);
        var scale = new Vector<double>(1 / sum);
        foreach (ref var term in terms)
        {
            term *= scale;
        }

        return peak + Math.Log(sum);
    }

    private void CheckEnds(ReadOnlySpan<double> terms, double sum)
    {
        needsLower |= terms[0] > Negligible * sum;
        needsHigher |= terms[grid.Count - 1] > Negligible * sum;
    }
}
