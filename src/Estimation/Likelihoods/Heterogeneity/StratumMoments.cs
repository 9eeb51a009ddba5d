using System.Numerics;

namespace CrWorkbench.Estimation;

/// <summary>What a likelihood adds for a stratum's unseen animals: a function of log q, with two derivatives.</summary>
internal readonly record struct UnseenTerm(double Value, double Slope, double Curvature);

/// <summary>
/// Derivatives of a <see cref="StratumIntegral"/>, in the stratum's slots and then the inputs of the effects. Those of the log of
/// a sum are moments of its terms' scores (Louis 1982). Captures add the same to the score at every node, so a pattern's classes
/// share their scores, and only their posteriors differ.
/// </summary>
internal sealed class StratumMoments(EffectGrid grid, StratumIntegral integral)
{
    private const double NegligibleAnimals = 1e-13;

    private readonly OuterProducts squares = new();

    // Rows with a number for each node.
    private double[] scores = [];
    private double[] shiftScores = [];
    private double[] effectScores = [];
    private double[] weighted = [];
    private double[] unseenPosterior = [];
    private double[] unseenForShares = [];
    private double[] animalsAtNode = [];
    private double[] trialsAtNode = [];

    private double[] means = [];
    private double[] gradient = [];
    private double[] hessian = [];
    private int length;
    private int slots;
    private int size;
    private bool withHessian;

    /// <summary>The gradient of the hazard, -log q. It holds until the next call.</summary>
    public ReadOnlySpan<double> HazardGradient(Stratum stratum)
    {
        Begin(stratum, false);
        Score(stratum, stratum.Patterns[0]);
        AddUnseen(new UnseenTerm(0, -1, 0));
        FinishPattern(stratum.Patterns[0]);
        return gradient.AsSpan(0, size);
    }

    /// <summary>Finds the derivatives of the sum of log P(history) over the animals seen, plus the term for the unseen.</summary>
    public void Gather(Stratum stratum, UnseenTerm unseen, bool withHessian)
    {
        Begin(stratum, withHessian);
        var position = 0;
        for (var r = 0; r < stratum.Patterns.Length; r++)
        {
            var pattern = stratum.Patterns[r];
            Score(stratum, pattern);
            if (r == 0)
            {
                AddUnseen(unseen);
            }

            foreach (var animals in pattern.Classes)
            {
                var posterior = integral.Posterior(position++);
                Add(posterior, posterior, animals.Total, animals.Animals, 0);
            }

            FinishPattern(pattern);
        }

        for (var cell = 0; cell < stratum.Cells.Length; cell++)
        {
            AddCell(cell, stratum.Cells[cell]);
        }

        squares.Flush();
    }

    /// <summary>Adds what was gathered to a gradient, and to a packed information or the lower triangle of a whole one.</summary>
    public void AddTo(ReadOnlySpan<SlotColumn> parameters, Span<double> total, Span<double> information, Sparsity? packing)
    {
        foreach (var (slot, parameter, value) in parameters)
        {
            total[parameter] += value * gradient[slot];
        }

        if (withHessian)
        {
            new SlotHessian(hessian, size).SubtractFrom(information, total.Length, packing, parameters);
        }
    }

    // A row of the Hessian, as far as its diagonal.
    private Span<double> Hessian(int row) => hessian.AsSpan(row * size, row + 1);

    private Span<double> Row(double[] rows, int row = 0) => rows.AsSpan(row * length, length);

    private void Begin(Stratum stratum, bool withHessian)
    {
        (length, slots, size, this.withHessian) = (grid.Length, stratum.Slots, stratum.Slots + grid.Inputs, withHessian);
        Buffers.Reserve(size * length, ref scores, ref shiftScores);
        Buffers.Reserve(length, ref effectScores, ref weighted);
        Buffers.Reserve(length, ref unseenPosterior, ref unseenForShares);
        Buffers.Reserve(length, ref animalsAtNode);
        Buffers.Reserve(size, ref gradient, ref means);
        gradient.AsSpan(0, size).Clear();
        if (withHessian)
        {
            Buffers.Reserve(size * size, ref hessian);
            Buffers.Reserve(stratum.Cells.Length * length, ref trialsAtNode);
            hessian.AsSpan(0, size * size).Clear();
            trialsAtNode.AsSpan(0, stratum.Cells.Length * length).Clear();
            squares.Begin(hessian, size);
        }
    }

    // Each slot's score at each node, for an animal with these trials and no captures.
    private void Score(Stratum stratum, TrialPattern pattern)
    {
        scores.AsSpan(0, slots * length).Clear();
        Row(animalsAtNode).Clear();
        foreach (var (cell, trials) in pattern.Trials)
        {
            foreach (var (slot, weight) in stratum.Cells[cell].Slots)
            {
                Vectors.AddScaled(-trials * weight, integral.Probabilities(cell), Row(scores, slot));
            }
        }
    }

    private void AddUnseen(UnseenTerm unseen)
    {
        Row(unseenPosterior).Clear();
        Vectors.AddScaled(1 / integral.Missed, integral.MissedAt, Row(unseenPosterior));

        // The shares add up to 1, so their part comes from whichever of q and 1 - q is smaller, where nothing cancels.
        var forShares = Row(unseenPosterior);
        if (integral.Caught < integral.Missed)
        {
            forShares = Row(unseenForShares);
            forShares.Clear();
            Vectors.AddScaled(-1 / integral.Missed, integral.CaughtAt, forShares);
        }

        Add(Row(unseenPosterior), forShares, 0, unseen.Slope, unseen.Curvature);
    }

    // Adds a function of one log probability, whose first derivative is a number of animals.
    private void Add(
        ReadOnlySpan<double> posterior, ReadOnlySpan<double> forShares, double captures, double animals, double curvature)
    {
        // Without a Hessian the slots' means are needed only in sum, which FinishPattern takes for all the classes at once.
        var first = withHessian ? 0 : slots;
        for (var slot = first; slot < slots; slot++)
        {
            means[slot] = Vectors.Dot(posterior, Row(scores, slot));
        }

        ScoreShifts(captures);
        for (var d = 0; d < grid.Inputs; d++)
        {
            means[slots + d] = Vectors.Dot(posterior, Row(shiftScores, d)) + Vectors.Dot(forShares, grid.ShareSlopes(d));
        }

        Vectors.AddScaled(animals, means.AsSpan(first), gradient.AsSpan(first..size));
        Vectors.AddScaled(animals, posterior, Row(animalsAtNode));
        if (!withHessian)
        {
            return;
        }

        for (var d = 0; d < grid.Inputs; d++)
        {
            AddInputMoments(d, posterior, forShares, animals);
        }

        // With one node the scores have no variance, so neither their squares nor those of their means are taken.
        var ofMeans = grid.Count > 1 ? curvature - animals : curvature;
        if (ofMeans != 0)
        {
            squares.Add(ofMeans, means);
        }
    }

    // The score of the effect itself, and the part of each input's score that comes from moving it.
    private void ScoreShifts(double captures)
    {
        var misses = Vectors.Read(Row(scores, Stratum.EffectSlot));
        var own = Vectors.Lanes(Row(effectScores));
        for (var k = 0; k < own.Length; k++)
        {
            own[k] = misses[k] + new Vector<double>(captures);
        }

        for (var d = 0; d < grid.Inputs; d++)
        {
            Vectors.Multiply(grid.ShiftSlopes(d), effectScores, Row(shiftScores, d));
        }
    }

    private void AddInputMoments(int d, ReadOnlySpan<double> posterior, ReadOnlySpan<double> forShares, double animals)
    {
        var row = Hessian(slots + d);
        var score = Row(weighted);
        Vectors.Multiply(posterior, Row(shiftScores, d), score);
        for (var e = 0; e <= d; e++)
        {
            row[slots + e] += animals * (Vectors.Dot(score, grid.ShareSlopes(e)) + Vectors.Dot(forShares, grid.ShareBends(d, e)));
        }

        Vectors.AddProduct(1, posterior, grid.ShareSlopes(d), score);
        for (var slot = 0; slot < slots; slot++)
        {
            row[slot] += animals * Vectors.Dot(score, Row(scores, slot));
        }

        for (var e = 0; e <= d; e++)
        {
            row[slots + e] += animals * Vectors.Dot(score, Row(shiftScores, e));
        }

        row[^1] += animals * Vectors.Dot(posterior, grid.ShiftBends(d), effectScores);
    }

    private void FinishPattern(TrialPattern pattern)
    {
        if (!withHessian)
        {
            for (var slot = 0; slot < slots; slot++)
            {
                gradient[slot] += Vectors.Dot(Row(animalsAtNode), Row(scores, slot));
            }

            return;
        }

        foreach (var (cell, trials) in pattern.Trials)
        {
            Vectors.AddScaled(trials, animalsAtNode, Row(trialsAtNode, cell));
        }

        if (grid.Count > 1)
        {
            var occupied = Occupied();
            squares.AddColumns(animalsAtNode.AsSpan(occupied), scores.AsSpan(occupied.Start), slots, length);
        }
    }

    // The nodes at which a pattern has animals to speak of. With many occasions they are a small part of all.
    private Range Occupied()
    {
        var (first, last) = (0, grid.Count - 1);
        while (first < last && Math.Abs(animalsAtNode[first]) < NegligibleAnimals)
        {
            first++;
        }

        while (first < last && Math.Abs(animalsAtNode[last]) < NegligibleAnimals)
        {
            last--;
        }

        return first..(last + 1);
    }

    // A cell's captures, and the curvature of its log probabilities at the nodes.
    private void AddCell(int index, StratumCell cell)
    {
        foreach (var (slot, weight) in cell.Slots)
        {
            gradient[slot] += weight * cell.Captures;
        }

        if (!withHessian)
        {
            return;
        }

        var total = Vectors.Dot(Row(trialsAtNode, index), integral.Variances(index));
        for (var a = 0; a < cell.Slots.Length; a++)
        {
            SubtractAlong(cell.Slots.AsSpan(0, a + 1), total * cell.Slots[a].Weight, Hessian(cell.Slots[a].Slot));
        }

        for (var d = 0; d < grid.Inputs && cell.TakesEffect; d++)
        {
            var row = Hessian(slots + d);
            var moved = Row(weighted);
            Vectors.Multiply(Row(trialsAtNode, index), grid.ShiftSlopes(d), moved);
            SubtractAlong(cell.Slots, Vectors.Dot(moved, integral.Variances(index)), row);
            for (var e = 0; e <= d; e++)
            {
                row[slots + e] -= Vectors.Dot(moved, integral.Variances(index), grid.ShiftSlopes(e));
            }
        }
    }

    private static void SubtractAlong(ReadOnlySpan<SlotWeight> weights, double amount, Span<double> row)
    {
        foreach (var (slot, weight) in weights)
        {
            row[slot] -= amount * weight;
        }
    }
}
