using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace CrWorkbench.Estimation;

/// <summary>
/// The few vector operations that likelihoods are made of. They are fused, unlike TensorPrimitives', because the spans are
/// short and each extra pass shows.
/// </summary>
internal static class Vectors
{
    /// <summary>A number of doubles that is a whole number of vectors on every machine.</summary>
    public const int Padding = 8;

    public static int Pad(int count) => (count + Padding - 1) / Padding * Padding;

    /// <summary>The whole vectors of a span.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Span<Vector<double>> Lanes(Span<double> values) => MemoryMarshal.Cast<double, Vector<double>>(values);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ReadOnlySpan<Vector<double>> Read(ReadOnlySpan<double> values) =>
        MemoryMarshal.Cast<double, Vector<double>>(values);

    /// <summary>The sum of a times b, over the length of a, which can be any.</summary>
    public static double Dot(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        var x = Read(a);
        var y = Read(b)[..x.Length];
        var sums = Vector<double>.Zero;
        for (var k = 0; k < x.Length; k++)
        {
            sums = Vector.MultiplyAddEstimate(x[k], y[k], sums);
        }

        var sum = Vector.Sum(sums);
        for (var i = x.Length * Vector<double>.Count; i < a.Length; i++)
        {
            sum += a[i] * b[i];
        }

        return sum;
    }

    /// <summary>The sum of w times a times b, over the padded length of w.</summary>
    public static double Dot(ReadOnlySpan<double> w, ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        var weights = Read(w);
        var x = Read(a)[..weights.Length];
        var y = Read(b)[..weights.Length];
        var (even, odd) = (Vector<double>.Zero, Vector<double>.Zero);
        for (var k = 0; k < weights.Length; k++)
        {
            (even, odd) = (odd, Vector.MultiplyAddEstimate(weights[k] * x[k], y[k], even));
        }

        return Vector.Sum(even + odd);
    }

    /// <summary>target += factor * x, over the length of target, which can be any.</summary>
    public static void AddScaled(double factor, ReadOnlySpan<double> x, Span<double> target)
    {
        var to = Lanes(target);
        var from = Read(x)[..to.Length];
        var scale = new Vector<double>(factor);
        for (var k = 0; k < to.Length; k++)
        {
            to[k] = Vector.MultiplyAddEstimate(scale, from[k], to[k]);
        }

        for (var i = to.Length * Vector<double>.Count; i < target.Length; i++)
        {
            target[i] += factor * x[i];
        }
    }

    /// <summary>target += factor * a * b, over the padded length of target.</summary>
    public static void AddProduct(double factor, ReadOnlySpan<double> a, ReadOnlySpan<double> b, Span<double> target)
    {
        var to = Lanes(target);
        var x = Read(a)[..to.Length];
        var y = Read(b)[..to.Length];
        for (var k = 0; k < to.Length; k++)
        {
            to[k] = Vector.MultiplyAddEstimate(x[k] * factor, y[k], to[k]);
        }
    }

    /// <summary>target = a * b, over the padded length of target.</summary>
    public static void Multiply(ReadOnlySpan<double> a, ReadOnlySpan<double> b, Span<double> target)
    {
        var to = Lanes(target);
        var x = Read(a)[..to.Length];
        var y = Read(b)[..to.Length];
        for (var k = 0; k < to.Length; k++)
        {
            to[k] = x[k] * y[k];
        }
    }

    /// <summary>
    /// From logits, over a padded length: p, its variance p(1 - p), and -log(1 - p).
    /// </summary>
    public static void Logistic(ReadOnlySpan<double> eta, Span<double> p, Span<double> variance, Span<double> softplus)
    {
        var logits = Read(eta);
        var probabilities = Lanes(p)[..logits.Length];
        var variances = Lanes(variance)[..logits.Length];
        var hazards = Lanes(softplus)[..logits.Length];

        // Two short loops overlap their iterations better than one long one. Vector.Exp leaves its fast path past 708.
        for (var k = 0; k < logits.Length; k++)
        {
            variances[k] = Vector.Exp(Vector.MaxNative(-Vector.Abs(logits[k]), new Vector<double>(-700)));
        }

        var one = Vector<double>.One;
        for (var k = 0; k < logits.Length; k++)
        {
            // With e = exp(-|logit|), one division gives both 1 / (1 + e) and e / (2 + e), whose atanh is log(1 + e) / 2.
            var (logit, small) = (logits[k], variances[k]);
            var sum = one + small;
            var reciprocal = one / (sum * (sum + one));
            var large = reciprocal * (sum + one);
            probabilities[k] = Vector.ConditionalSelect(Vector.LessThan(logit, Vector<double>.Zero), small * large, large);
            variances[k] = small * large * large;
            hazards[k] = Vector.MaxNative(logit, Vector<double>.Zero) + (2 * SmallAtanh(small * sum * reciprocal));
        }
    }

    /// <summary>
    /// For a total hazard h of 0 or more: the chance of escaping it, exp(-h), and 1 less that, accurate for small h.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static (Vector<double> Missed, Vector<double> Caught) Detection(Vector<double> hazard)
    {
        var one = Vector<double>.One;
        var missed = Vector.Exp(-Vector.MinNative(hazard, new Vector<double>(700)));
        var series = one;
        for (var order = 9; order >= 2; order--)
        {
            series = one - (series * hazard * (1.0 / order));
        }

        var small = Vector.LessThan(hazard, new Vector<double>(0.05));
        return (missed, Vector.ConditionalSelect(small, series * hazard, one - missed));
    }

    /// <summary>Copies the lower triangle of a square matrix onto the upper.</summary>
    public static void Mirror(Span<double> matrix, int size)
    {
        for (var j = 1; j < size; j++)
        {
            for (var k = 0; k < j; k++)
            {
                matrix[(k * size) + j] = matrix[(j * size) + k];
            }
        }
    }

    public static double LargestMagnitude(ReadOnlySpan<double> values)
    {
        var largests = Vector<double>.Zero;
        foreach (var lanes in Read(values))
        {
            largests = Vector.Max(largests, Vector.Abs(lanes));
        }

        var largest = 0.0;
        for (var lane = 0; lane < Vector<double>.Count; lane++)
        {
            largest = Math.Max(largest, largests[lane]);
        }

        foreach (var value in values[^(values.Length % Vector<double>.Count)..])
        {
            largest = Math.Max(largest, Math.Abs(value));
        }

        return largest;
    }

    // The series of atanh, whose 16 terms reach full precision up to 1/3. Odd and even terms are summed side by side.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<double> SmallAtanh(Vector<double> x)
    {
        var square = x * x;
        var fourth = square * square;
        return x * Vector.MultiplyAddEstimate(AlternateTerms(fourth, 3), square, AlternateTerms(fourth, 1));
    }

    // The sum over k from 0 to 7 of w^k / (first + 4 k), unrolled so that the reciprocals are constants.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<double> AlternateTerms(Vector<double> w, double first)
    {
        var sum = Vector.MultiplyAddEstimate(new Vector<double>(1 / (first + 28)), w, new Vector<double>(1 / (first + 24)));
        sum = Vector.MultiplyAddEstimate(sum, w, new Vector<double>(1 / (first + 20)));
        sum = Vector.MultiplyAddEstimate(sum, w, new Vector<double>(1 / (first + 16)));
        sum = Vector.MultiplyAddEstimate(sum, w, new Vector<double>(1 / (first + 12)));
        sum = Vector.MultiplyAddEstimate(sum, w, new Vector<double>(1 / (first + 8)));
        sum = Vector.MultiplyAddEstimate(sum, w, new Vector<double>(1 / (first + 4)));
        return Vector.MultiplyAddEstimate(sum, w, new Vector<double>(1 / first));
    }
}
