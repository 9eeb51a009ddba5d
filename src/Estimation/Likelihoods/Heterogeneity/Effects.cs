namespace CrWorkbench.Estimation;

/// <summary>One value of an animal's effect: a class of a mixture, or a node of a quadrature rule.</summary>
/// <param name="Shift">What it adds to the logits.</param>
/// <param name="LogWeight">The log of its share of the population, up to a constant that all nodes have in common.</param>
internal readonly record struct EffectNode(double Shift, double LogWeight);

/// <summary>The lowest and highest logit to which effects will be added.</summary>
internal readonly record struct LogitRange(double Least, double Most)
{
    public double Largest => Math.Max(-Least, Most);
}

/// <summary>The derivatives of one <see cref="EffectNode"/> in the inputs of its law.</summary>
internal sealed class NodeDerivatives(int inputs)
{
    public double[] ShiftSlopes { get; } = new double[inputs];

    /// <summary>Second derivatives. No shift has one in two different inputs.</summary>
    public double[] ShiftBends { get; } = new double[inputs];

    public double[] WeightSlopes { get; } = new double[inputs];

    /// <summary>Second derivatives of the log weight; only the lower triangle is read.</summary>
    public double[,] WeightBends { get; } = new double[inputs, inputs];

    public void Clear()
    {
        Array.Clear(ShiftSlopes);
        Array.Clear(ShiftBends);
        Array.Clear(WeightSlopes);
        Array.Clear(WeightBends);
    }
}

/// <summary>
/// How catchability varies among animals, as a weighted sum over shifts of the logit. Its inputs are its own parameters, then
/// the log ratios of its shares, then the mean logit if it takes that. An instance holds the inputs last set, and so belongs to
/// one thread.
/// </summary>
internal abstract class Effects
{
    /// <summary>How many inputs are parameters of the likelihood as they stand.</summary>
    public abstract int Parameters { get; }

    /// <summary>How many inputs follow <see cref="CaptureDesign.Shares"/>, each with coefficients of its own.</summary>
    public virtual int ShareRatios => 0;

    /// <summary>Whether the law's shape depends on the <see cref="MeanLogit"/>.</summary>
    public virtual bool TakesMeanLogit => false;

    public int Inputs => Parameters + ShareRatios + (TakesMeanLogit ? 1 : 0);

    /// <summary>
    /// The number of nodes at the last inputs, counted from 0; null when there is one for every integer, with weights that
    /// die away.
    /// </summary>
    public abstract int? Count { get; }

    /// <summary>Sets the inputs. False when they are out of bounds.</summary>
    public abstract bool Set(ReadOnlySpan<double> inputs, LogitRange logits);

    public abstract EffectNode Node(int index);

    /// <summary>Writes those of a node's derivatives that are not zero.</summary>
    public abstract void Differentiate(int index, EffectNode node, NodeDerivatives into);
}
