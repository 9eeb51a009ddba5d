namespace CrWorkbench.Estimation;

/// <summary>The lower triangle of a Hessian in a stratum's slots, on its way to the parameters that they are made of.</summary>
internal readonly struct SlotHessian(double[] values, int size)
{
    /// <summary>Subtracts it from a packed information, or from the lower triangle of a whole one.</summary>
    public void SubtractFrom(Span<double> information, int dimension, Sparsity? packing, ReadOnlySpan<SlotColumn> parameters)
    {
        var (first, end) = packing is null ? LevelsIn(parameters) : (0, 0);
        for (var i = 0; i < parameters.Length; i++)
        {
            var (slot, parameter, value) = parameters[i];
            var bends = values.AsSpan(slot * size, slot + 1);

            // Those of the levels that lie in this row of the triangle go in at once, and the other entries one by one.
            var levels = i >= first && first < end
                ? Math.Clamp(parameter + 1 - parameters[first].Column, 0, Math.Min(i + 1, end) - first)
                : 0;
            if (levels > 0)
            {
                var target = information.Slice((parameter * dimension) + parameters[first].Column, levels);
                Vectors.AddScaled(-value, bends[parameters[first].Slot..], target);
            }

            for (var j = 0; j <= i; j++)
            {
                if (j == first && levels > 0)
                {
                    j += levels - 1;
                    continue;
                }

                var other = parameters[j];
                var (row, column) = parameter > other.Column ? (parameter, other.Column) : (other.Column, parameter);
                var at = packing?.IndexOf(row, column) ?? ((row * dimension) + column);
                information[at] -= value * other.Value * bends[other.Slot];
            }
        }
    }

    // The levels of time, of which there may be hundreds, follow each other in the slots as they do in the parameters. This finds
    // such a run after the first slot.
    private static (int First, int End) LevelsIn(ReadOnlySpan<SlotColumn> parameters)
    {
        var first = 0;
        while (first < parameters.Length && parameters[first].Slot == Stratum.EffectSlot)
        {
            first++;
        }

        var end = first;
        while (end < parameters.Length
            && parameters[end] == new SlotColumn(parameters[first].Slot + end - first, parameters[first].Column + end - first, 1))
        {
            end++;
        }

        return (first, end);
    }
}
