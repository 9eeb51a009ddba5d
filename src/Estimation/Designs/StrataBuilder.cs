namespace CrWorkbench.Estimation;

/// <summary>Gathers the classes of a design into <see cref="Stratum"/>s.</summary>
internal sealed class StrataBuilder(CaptureDesign design)
{
    private static readonly double[] Constant = [1];

    private readonly CellLayout layout = design.Layout;

    // Scratch space for the stratum in hand. A column that has no slot in it has 0.
    private readonly int[] slotOfColumn = new int[design.Matrix.Columns];
    private readonly List<SlotColumn> columns = [];
    private readonly List<int> cells = [];
    private readonly List<SlotWeight> weights = [];
    private readonly List<CellCount> counts = [];
    private int slots;

    public Stratum[] Build()
    {
        var (classes, alike) = (design.Classes, design.Collapse(null, Pooling.ByCovariates));
        long KindOf(Member member) =>
            ((long)classes.GroupOf(member.Class) * alike.Count) + alike.ClassOf(classes.Representative(member.Class));
        return [.. Enumerable.Range(0, classes.Count).Select(Locate).GroupBy(KindOf).Select(members => Make([.. members]))];
    }

    private Member Locate(int animalClass)
    {
        var block = design.Blocks[animalClass / design.Blocks[0].Count];
        return new Member(block, animalClass - block.Start);
    }

    private Stratum Make(Member[] members)
    {
        var first = members[0];
        FindCells(members);
        columns.Clear();
        foreach (var entry in first.Block.Common)
        {
            if (first.Value(entry) is var value and not 0)
            {
                columns.Add(new SlotColumn(Stratum.EffectSlot, entry.Column, value));
            }
        }

        slots = 1;
        var described = new StratumCell[cells.Count];
        for (var c = 0; c < described.Length; c++)
        {
            described[c] = Describe(cells[c], members);
        }

        columns.ForEach(column => slotOfColumn[column.Column] = 0);
        var patterns = Patterns(members);
        var record = design.Classes.Representative(first.Class);
        return new Stratum
        {
            Record = record,
            Group = design.Classes.GroupOf(first.Class),
            Seen = members.Sum(member => member.Animals),
            Slots = slots,
            Columns = [.. columns],
            ShareRow = ShareRow(record),
            Cells = described,
            Patterns = [.. patterns],
            Classes = ClassesOf(patterns, members.Length),
        };
    }

    private static int[] ClassesOf(List<TrialPattern> patterns, int count)
    {
        var (classes, next) = (new int[count], 0);
        foreach (var pattern in patterns)
        {
            foreach (var member in pattern.Classes)
            {
                classes[next++] = member.Class;
            }
        }

        return classes;
    }

    private void FindCells(Member[] members)
    {
        cells.Clear();
        for (var cell = 0; cell < layout.Cells; cell++)
        {
            var isUsed = members[0].Read(members[0].Block.Exposures, cell) > 0;
            for (var m = 0; m < members.Length && !isUsed; m++)
            {
                isUsed = members[m].Read(members[m].Block.Trials, cell) > 0;
            }

            if (isUsed)
            {
                cells.Add(cell);
            }
        }
    }

    private StratumCell Describe(int cell, Member[] members)
    {
        var first = members[0];
        weights.Clear();
        if (layout.TakesEffect(cell))
        {
            weights.Add(new SlotWeight(Stratum.EffectSlot, 1));
        }

        foreach (var entry in first.Block.Varying[cell])
        {
            if (first.Value(entry) is var value and not 0)
            {
                weights.Add(new SlotWeight(SlotOf(entry.Column), value));
            }
        }

        weights.Sort((a, b) => a.Slot.CompareTo(b.Slot));
        var captures = 0.0;
        foreach (var member in members)
        {
            captures += member.Animals * member.Read(member.Block.Captures, cell);
        }

        return new StratumCell([.. weights], first.Read(first.Block.Offsets ?? [], cell), captures, cell < layout.FirstCells);
    }

    private int SlotOf(int column)
    {
        if (slotOfColumn[column] == 0)
        {
            slotOfColumn[column] = slots++;
            columns.Add(new SlotColumn(slotOfColumn[column], column, 1));
        }

        return slotOfColumn[column];
    }

    private List<TrialPattern> Patterns(Member[] members)
    {
        List<TrialPattern> patterns = [new(Counts(members[0], members[0].Block.Exposures), [])];
        foreach (var member in members)
        {
            var trials = Counts(member, member.Block.Trials);
            var pattern = patterns.Find(known => known.Trials.AsSpan().SequenceEqual(trials));
            if (pattern is null)
            {
                patterns.Add(pattern = new TrialPattern(trials, []));
            }

            var captures = Counts(member, member.Block.Captures);
            var total = 0.0;
            foreach (var (cell, count) in captures)
            {
                total += layout.TakesEffect(cells[cell]) ? count : 0;
            }

            pattern.Classes.Add(new StratumClass(member.Class, member.Animals, total, captures));
        }

        return patterns;
    }

    private CellCount[] Counts(Member member, double[] byCell)
    {
        counts.Clear();
        for (var c = 0; c < cells.Count; c++)
        {
            if (member.Read(byCell, cells[c]) is var count and > 0)
            {
                counts.Add(new CellCount(c, count));
            }
        }

        return [.. counts];
    }

    private double[] ShareRow(int record)
    {
        if (design.Shares is not { } shares)
        {
            return Constant;
        }

        var row = new double[shares.Columns];
        shares.Row(record, 0, false, row);
        return row;
    }

    private sealed record Member(DesignBlock Block, int Index)
    {
        public int Class => Block.Start + Index;

        public double Animals => Block.Frequencies[Index];

        // An array that stops after the first cells is zero in the rest.
        public double Read(double[] byCell, int cell) =>
            cell * Block.Length < byCell.Length ? byCell[(cell * Block.Length) + Index] : 0;

        public double Value(CellEntry entry) => entry.Multiplier * Block.Values[entry.Vector][Index];
    }
}
