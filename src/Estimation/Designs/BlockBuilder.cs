namespace CrWorkbench.Estimation;

/// <summary>Lays the classes of a design out in <see cref="DesignBlock"/>s.</summary>
internal sealed class BlockBuilder(DesignMatrix matrix, CellLayout layout, AnimalClasses classes)
{
    private const int NumbersPerBlock = 4096;
    private const int LongestBlock = 248;

    // A block costs the square of the levels that it holds.
    private const int LongestSparseBlock = 24;
    private const long MostNumbers = 400_000_000;

    private readonly Survey survey = matrix.Survey;
    private readonly CaptureTally tally = new(matrix.Survey, layout);

    private bool HasManyLevels => layout.Recipes.Count > Sparsity.SmallSize;

    /// <exception cref="InputException">They would not fit in memory.</exception>
    public DesignBlock[] Build()
    {
        if ((long)classes.Count * ((2 * layout.Cells) + layout.Recipes.Count) > MostNumbers)
        {
            throw new InputException(
                $"{classes.Count} distinct animals under '{matrix.Formula}' would need over 3 GB of memory. "
                    + "Round continuous covariates, or use fewer occasions or terms."
            );
        }

        // An odd number of cache lines, so that one class's cells do not compete for the same place in the cache.
        var longest = HasManyLevels ? LongestSparseBlock : LongestBlock;
        var size = Vectors.Pad(Math.Clamp(NumbersPerBlock / layout.Cells, 1, longest)) | Vectors.Padding;
        var blocks = new DesignBlock[(classes.Count + size - 1) / size];
        for (var b = 0; b < blocks.Length; b++)
        {
            blocks[b] = EmptyBlock(b * size, Math.Min(size, classes.Count - (b * size)), blocks[0]);
        }

        for (var record = 0; record < survey.Records; record++)
        {
            var animalClass = classes.ClassOf(record);
            var (block, i) = (blocks[animalClass / size], animalClass % size);
            var share = survey.Frequencies[record] / classes.Frequencies[animalClass];
            tally.AddTrials(record, share, block.Trials.AsSpan(i), block.Captures.AsSpan(i), block.Length);
        }

        FillPadding(blocks[^1]);
        return blocks;
    }

    /// <summary>A block of another design on the same variables, with this design's columns.</summary>
    public DesignBlock WithOwnColumns(DesignBlock block) =>
        new(layout, block.Start, block.Count, block.Length)
        {
            Frequencies = block.Frequencies,
            Trials = block.Trials,
            Captures = block.Captures,
            Exposures = block.Exposures,
            Offsets = block.Offsets,
            Values = Values(Records(block.Start, block.Count)),
        };

    private static void FillPadding(DesignBlock block)
    {
        for (var at = 0; at < block.Trials.Length; at += block.Length)
        {
            var padding = (at + block.Count)..(at + block.Length);
            block.Trials.AsSpan(padding).Fill(block.Trials[at + block.Count - 1]);
            block.Captures.AsSpan(padding).Fill(block.Captures[at + block.Count - 1]);
        }
    }

    private DesignBlock EmptyBlock(int start, int count, DesignBlock? first)
    {
        var records = Records(start, count);
        var frequencies = new double[records.Length];
        classes.Frequencies.Slice(start, count).CopyTo(frequencies);
        var sampledLikeFirst = first?.Length == records.Length && !survey.HasUnsampledOccasions;
        return new DesignBlock(layout, start, count, records.Length)
        {
            Frequencies = frequencies,
            Trials = new double[layout.Cells * records.Length],
            Captures = new double[layout.Cells * records.Length],
            Exposures = sampledLikeFirst ? first!.Exposures : Exposures(records),
            Offsets = Offsets(records),
            Values = Values(records),
        };
    }

    // A record for each class, and the last one again for the padding.
    private int[] Records(int start, int count)
    {
        var records = new int[Vectors.Pad(count)];
        for (var i = 0; i < records.Length; i++)
        {
            records[i] = classes.Representative(start + Math.Min(i, count - 1));
        }

        return records;
    }

    private double[] Exposures(int[] records)
    {
        var exposures = new double[layout.FirstCells * records.Length];
        var differing = survey.HasUnsampledOccasions ? records.Length : 1;
        for (var i = 0; i < differing; i++)
        {
            tally.AddExposures(records[i], exposures.AsSpan(i), records.Length);
        }

        for (var at = 0; at < exposures.Length && differing == 1; at += records.Length)
        {
            exposures.AsSpan(at, records.Length).Fill(exposures[at]);
        }

        return exposures;
    }

    private double[]? Offsets(int[] records)
    {
        if (matrix.OffsetVariables.IsEmpty && matrix.RecaptureOffsetVariables.IsEmpty)
        {
            return null;
        }

        var offsets = new double[layout.Cells * records.Length];
        for (var cell = 0; cell < layout.Cells; cell++)
        {
            var occasion = layout.OccasionOfCell[cell % layout.FirstCells];
            foreach (var variable in cell < layout.FirstCells ? matrix.OffsetVariables : matrix.RecaptureOffsetVariables)
            {
                for (var i = 0; i < records.Length; i++)
                {
                    offsets[(cell * records.Length) + i] += matrix.Variables[variable].At(records[i], occasion);
                }
            }
        }

        return offsets;
    }

    private double[][] Values(int[] records)
    {
        var (vectors, values) = (new double[layout.Recipes.Count][], new double[records.Length]);

        // The levels of a factor, and the bends of a smooth, are many functions of the same numbers.
        var (inputs, inputsOf) = (new double[records.Length], (Variable: -1, Occasion: -1));
        for (var v = 0; v < vectors.Length; v++)
        {
            var (pieces, occasion) = layout.Recipes[v];
            values.AsSpan().Fill(1);
            foreach (var piece in pieces)
            {
                if (inputsOf != (piece.Variable, occasion))
                {
                    inputsOf = (piece.Variable, occasion);
                    matrix.Variables[piece.Variable].Gather(records, occasion, inputs);
                }

                piece.Multiply(inputs, values);
            }

            vectors[v] = HasManyLevels && !values.ContainsAnyExcept(0.0) ? [] : values.AsSpan().ToArray();
        }

        return vectors;
    }
}
