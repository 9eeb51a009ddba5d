using System.Numerics;

namespace CrWorkbench.Bayesian;

internal static class Arrays
{
    /// <summary>The sum of products over the length of <paramref name="a"/>.</summary>
    public static double Dot(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        var (lanes, at) = (Vector<double>.Zero, 0);
        for (; at + Vector<double>.Count <= a.Length; at += Vector<double>.Count)
        {
            lanes += new Vector<double>(a[at..]) * new Vector<double>(b[at..]);
        }

        var sum = Vector.Sum(lanes);
        for (; at < a.Length; at++)
        {
            sum += a[at] * b[at];
        }

        return sum;
    }

    /// <summary>Adds a square matrix, stored row after row, times a vector and a number to <paramref name="target"/>.</summary>
    public static void AddProduct(double factor, ReadOnlySpan<double> matrix, ReadOnlySpan<double> vector, Span<double> target)
    {
        for (var j = 0; j < vector.Length; j++)
        {
            target[j] += factor * Dot(vector, matrix[(j * vector.Length)..]);
        }
    }

    /// <summary>The values less their mean.</summary>
    public static double[] Centred(ReadOnlySpan<double> values, out double mean)
    {
        var centred = values.ToArray();
        mean = centred.Average();
        foreach (ref var value in centred.AsSpan())
        {
            value -= mean;
        }

        return centred;
    }
}
