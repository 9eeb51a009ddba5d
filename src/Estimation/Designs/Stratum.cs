namespace CrWorkbench.Estimation;

/// <summary>A column that is not zero in a stratum: the slot that it adds to, and its value there.</summary>
internal readonly record struct SlotColumn(int Slot, int Column, double Value);

/// <summary>How much of a slot enters a cell's logit.</summary>
internal readonly record struct SlotWeight(int Slot, double Weight);

/// <summary>How often an animal was at risk, or was caught, in one of its stratum's cells.</summary>
internal readonly record struct CellCount(int Cell, double Count);

/// <summary>One capture probability of a stratum.</summary>
/// <param name="Slots">What its logit is made of, in the order of the slots.</param>
/// <param name="Offset">The rest of its logit.</param>
/// <param name="Captures">The captures of all of the stratum's animals.</param>
/// <param name="IsFirst">Whether it is that of animals not yet caught.</param>
internal readonly record struct StratumCell(SlotWeight[] Slots, double Offset, double Captures, bool IsFirst)
{
    public bool TakesEffect => Slots is [{ Slot: Stratum.EffectSlot }, ..];
}

/// <summary>One of a design's classes, in its stratum.</summary>
/// <param name="Class">Its number in the design.</param>
/// <param name="Animals">How many it holds.</param>
/// <param name="Total">The captures of each, over the cells that take an animal's effect.</param>
/// <param name="Captures">The mean captures of each, by cell.</param>
internal readonly record struct StratumClass(int Class, double Animals, double Total, CellCount[] Captures);

/// <summary>The classes of a stratum that were at risk in the same cells, and so differ only in their captures.</summary>
internal sealed record TrialPattern(CellCount[] Trials, List<StratumClass> Classes);

/// <summary>
/// The animals of one group that have the same covariates and were looked for on the same occasions. They share their capture
/// probabilities and their chance of being missed, so those are worked out once. Logits are made of a few slots, however many
/// columns the design has: the first holds all columns that are the same in every cell, and each other holds one column.
/// </summary>
internal sealed record Stratum
{
    /// <summary>The slot of the columns that are the same in every cell, to which an animal's effect is added.</summary>
    public const int EffectSlot = 0;

    /// <summary>One of its records.</summary>
    public required int Record { get; init; }

    /// <summary>Its position in <see cref="AnimalClasses.Groups"/>.</summary>
    public required int Group { get; init; }

    /// <summary>How many animals were seen.</summary>
    public required double Seen { get; init; }

    public required int Slots { get; init; }

    /// <summary>In the order of the slots.</summary>
    public required SlotColumn[] Columns { get; init; }

    /// <summary>Its row of <see cref="CaptureDesign.Shares"/>, or a single 1 without those.</summary>
    public required double[] ShareRow { get; init; }

    public required StratumCell[] Cells { get; init; }

    /// <summary>How many of the cells, from the first, it takes to hold all those of an animal that is never caught.</summary>
    public int FirstCells => Patterns[0].Trials is [.., var last] ? last.Cell + 1 : 0;

    /// <summary>The first has the trials of an animal that is never caught, and may have no classes.</summary>
    public required TrialPattern[] Patterns { get; init; }

    /// <summary>The numbers of its classes, pattern after pattern.</summary>
    public required int[] Classes { get; init; }
}
