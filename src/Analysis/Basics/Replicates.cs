using System.Runtime.ExceptionServices;

namespace CrWorkbench.Host.Analysis;

/// <summary>Runs independent pieces of work on all cores.</summary>
internal static class Replicates
{
    private const int Most = 1_000_000;

    public static int CheckCount(int replicates) =>
        replicates is >= 2 and <= Most
            ? replicates
            : throw new InputException($"The number of replicates must lie between 2 and {Most}, not {replicates}.");

    /// <summary>
    /// The results in order of index, so they do not depend on the number of threads. Each piece gets a context for one thread;
    /// progress is reported here. The error of the lowest index, if any, is thrown as it is.
    /// </summary>
    public static T[] Map<T>(int count, FitContext context, Func<int, FitContext, T> work)
    {
        var results = new T[count];
        For(0, count, context, (index, single) => results[index] = work((int)index, single));
        return results;
    }

    /// <summary>
    /// The same for fits of several models, named for each index, which take turns. Threads that began on one model would both
    /// wait for its code to be compiled. A model's last fit tends to be its largest, and goes first.
    /// </summary>
    public static T[] MapModels<T>(List<string> models, FitContext context, Func<int, FitContext, T> work)
    {
        var (order, turns, results) = (new int[models.Count], new int[models.Count], new T[models.Count]);
        for (var index = 0; index < order.Length; index++)
        {
            var later = models.Skip(index + 1).Count(model => model == models[index]);
            (order[index], turns[index]) = (index, (later * order.Length) + index);
        }

        Array.Sort(turns, order);
        For(0, order.Length, context, (turn, single) => results[order[turn]] = work(order[turn], single));
        return results;
    }

    /// <summary>
    /// Hands out the indices from <paramref name="start"/> up to <paramref name="end"/> in order, one at a time.
    /// </summary>
    public static void For(long start, long end, FitContext context, Action<long, FitContext> work)
    {
        var threads = (int)Math.Clamp(end - start, 1, context.Threads);
        var single = context with { Progress = null, Threads = end - start == 1 ? context.Threads : 1 };
        var (next, done) = (start - 1, 0L);
        var (gate, failed, failure) = (new Lock(), long.MaxValue, (Exception?)null);

        void Work()
        {
            while (Volatile.Read(ref failure) is null && Interlocked.Increment(ref next) is var index && index < end)
            {
                try
                {
                    context.Cancellation.ThrowIfCancellationRequested();
                    work(index, single);
                    context.Progress?.Report((double)Interlocked.Increment(ref done) / (end - start));
                }
                catch (Exception error)
                {
                    lock (gate)
                    {
                        (failed, failure) = index < failed ? (index, error) : (failed, failure);
                    }
                }
            }
        }

        var others = Enumerable
            .Range(1, threads - 1)
            .Select(_ => Task.Factory.StartNew(Work, TaskCreationOptions.LongRunning))
            .ToArray();
        Work();
        Task.WaitAll(others);
        if (failure is not null)
        {
            ExceptionDispatchInfo.Throw(failure);
        }
    }
}
