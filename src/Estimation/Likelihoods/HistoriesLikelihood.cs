using System.Numerics;

namespace CrWorkbench.Estimation;

/// <summary>
/// The conditional likelihood of capture histories with logit capture probabilities (Huggins 1989): the sum over animals of
/// log P(history | caught). An instance keeps scratch space, and so belongs to one thread.
/// </summary>
public sealed class HistoriesLikelihood : IObjective, IConditionalLikelihood
{
    // Beyond this weight the logits are clipped, and the conditional probabilities with them.
    private const double HeaviestWeight = 1e280;

    private readonly CaptureDesign design;

    // By cell of one block.
    private readonly double[] eta;
    private readonly double[] p;
    private readonly double[] variance;
    private readonly double[] softplus;
    private readonly double[] score;
    private readonly double[] diagonal;
    private readonly double[] hazardSlope;

    // By class of one block: the hazard, 1/pi, q/pi, and the weight of the information's outer product.
    private readonly double[] hazard;
    private readonly double[] weight;
    private readonly double[] odds;
    private readonly double[] outerWeight;
    private readonly double[] scratch;

    /// <summary>The likelihood of a design, whose parameters are the design's coefficients.</summary>
    public HistoriesLikelihood(CaptureDesign design)
    {
        this.design = design;
        var (length, byCell) = (design.BlockLength, design.BlockLength * design.Layout.Cells);
        (eta, p, variance, softplus) = (new double[byCell], new double[byCell], new double[byCell], new double[byCell]);
        (hazard, odds, outerWeight, scratch) = (new double[length], new double[length], new double[length], new double[length]);
        weight = new double[length];
        (score, diagonal, hazardSlope) = (new double[byCell], new double[byCell], new double[byCell]);
    }

    /// <inheritdoc/>
    public int Dimension => design.Matrix.Columns;

    AnimalClasses IConditionalLikelihood.Classes => design.Classes;

    // By column and class of one block.
    private double[] Sums => field ??= new double[design.BlockLength * Dimension];

    /// <inheritdoc/>
    public double Evaluate(ReadOnlySpan<double> point, Span<double> gradient, Span<double> information) =>
        ((IConditionalLikelihood)this).EvaluateTilted(point, 0, gradient, information);

    /// <summary>
    /// For each class of the design, its hazard: minus the log of its chance of never being caught. Unless
    /// <paramref name="gradients"/> is empty, it gets the hazards' gradients, class after class.
    /// </summary>
    public void Hazards(ReadOnlySpan<double> point, Span<double> hazards, Span<double> gradients)
    {
        foreach (var block in design.Blocks)
        {
            Prepare(block, point, block.Exposures.Length);
            hazard.AsSpan(0, block.Count).CopyTo(hazards[block.Start..]);
            if (gradients.IsEmpty)
            {
                continue;
            }

            var slopes = hazardSlope.AsSpan(0, block.Exposures.Length);
            Vectors.Multiply(block.Exposures, p, slopes);
            block.SumRows(slopes, Sums, scratch);
            for (var i = 0; i < block.Count; i++)
            {
                var row = gradients.Slice((block.Start + i) * Dimension, Dimension);
                for (var j = 0; j < row.Length; j++)
                {
                    row[j] = Sums[(j * block.Length) + i];
                }
            }
        }
    }

    double IConditionalLikelihood.EvaluateTilted(
        ReadOnlySpan<double> point,
        double tilt,
        Span<double> gradient,
        Span<double> information
    )
    {
        gradient.Clear();
        information.Clear();
        var value = 0.0;
        foreach (var block in design.Blocks)
        {
            var byCell = block.Trials.Length;
            Prepare(block, point, byCell);
            value += LogLikelihood(block, tilt);
            if (gradient.IsEmpty)
            {
                continue;
            }

            Differentiate(block);
            block.AddGradient(score.AsSpan(0, byCell), gradient, scratch);
            if (!information.IsEmpty)
            {
                AddInformation(block, information);
            }
        }

        Vectors.Mirror(information, information.IsEmpty ? 0 : Dimension);
        return value;
    }

    private void AddInformation(DesignBlock block, Span<double> information)
    {
        var weights = diagonal.AsSpan(0, block.Trials.Length);
        if (design.Layout.Cells == 1)
        {
            // The hazard's gradient is then a multiple of the animal's one row, so both terms share a product.
            Vectors.Multiply(outerWeight, hazardSlope, scratch.AsSpan(0, block.Length));
            Vectors.AddProduct(1, scratch, hazardSlope, weights);
        }
        else
        {
            block.SumRows(hazardSlope.AsSpan(0, block.Exposures.Length), Sums, scratch);
            block.AddOuterProducts(outerWeight, Sums, information, Dimension);
        }

        block.AddCrossProducts(weights, information, Dimension, scratch);
    }

    private void Prepare(DesignBlock block, ReadOnlySpan<double> point, int numbers)
    {
        block.Predict(point, eta);
        Vectors.Logistic(eta.AsSpan(0, numbers), p, variance, softplus);
        var total = hazard.AsSpan(0, block.Length);
        total.Clear();
        for (var at = 0; at < block.Exposures.Length; at += block.Length)
        {
            Vectors.AddProduct(1, block.Exposures.AsSpan(at), softplus.AsSpan(at), total);
        }
    }

    // Also fills the arrays by class.
    private double LogLikelihood(DesignBlock block, double tilt)
    {
        var value = 0.0;
        for (var at = 0; at < block.Trials.Length; at += block.Length)
        {
            value +=
                Vectors.Dot(block.Frequencies, block.Captures.AsSpan(at), eta.AsSpan(at))
                - Vectors.Dot(block.Frequencies, block.Trials.AsSpan(at), softplus.AsSpan(at));
        }

        var frequencies = Vectors.Read(block.Frequencies);
        var truncation = Vector<double>.Zero;
        for (var k = 0; k < frequencies.Length; k++)
        {
            var (missed, caught) = Vectors.Detection(Vectors.Read(hazard)[k] - new Vector<double>(tilt));
            var reciprocal = Vector<double>.One / caught;
            truncation += frequencies[k] * Vector.Log(caught);
            Vectors.Lanes(weight)[k] = reciprocal;
            Vectors.Lanes(odds)[k] = missed * reciprocal;
            Vectors.Lanes(outerWeight)[k] = -frequencies[k] * missed;
        }

        var isClipped = Vectors.LargestMagnitude(weight.AsSpan(0, block.Length)) > HeaviestWeight;
        return isClipped ? double.NaN : value - Vector.Sum(truncation);
    }

    // Fills the score, the information's diagonal, and the hazard's slope over pi.
    private void Differentiate(DesignBlock block)
    {
        var frequencies = Vectors.Read(block.Frequencies);
        var missedOdds = Vectors.Read(odds)[..frequencies.Length];
        var weights = Vectors.Read(weight)[..frequencies.Length];
        for (var at = 0; at < block.Trials.Length; at += block.Length)
        {
            var trials = Vectors.Read(block.Trials.AsSpan(at, block.Length));
            var captures = Vectors.Read(block.Captures.AsSpan(at, block.Length));
            var exposures = at < block.Exposures.Length ? Vectors.Read(block.Exposures.AsSpan(at, block.Length)) : default;
            var probabilities = Vectors.Read(p.AsSpan(at, block.Length));
            var variances = Vectors.Read(variance.AsSpan(at, block.Length));
            var scores = Vectors.Lanes(score.AsSpan(at, block.Length));
            var diagonals = Vectors.Lanes(diagonal.AsSpan(at, block.Length));
            var slopes = Vectors.Lanes(hazardSlope.AsSpan(at, block.Length));
            for (var k = 0; k < frequencies.Length; k++)
            {
                // The unseen animals that each seen one stands for add their trials to its own.
                var exposure = exposures.IsEmpty ? Vector<double>.Zero : exposures[k];
                var allTrials = trials[k] + (missedOdds[k] * exposure);
                scores[k] = frequencies[k] * (captures[k] - (allTrials * probabilities[k]));
                diagonals[k] = frequencies[k] * allTrials * variances[k];
                slopes[k] = exposure * weights[k] * probabilities[k];
            }
        }
    }
}
