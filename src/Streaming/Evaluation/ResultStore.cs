using System.Reactive.Concurrency;
using NoiseSynergy.Estimators;
using NoiseSynergy.Estimators.Numerics;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Streaming.Evaluation;

/// <summary>A key's newest result, and the plan with the data and the settings that it is of.</summary>
internal sealed record Entry(Result Result, Plan Plan);

/// <summary>
/// All of an experiment's results: the newest for each key, and by their nodes those and all that they read. A failure
/// is stored like a value, and the next plan tries again. Any thread may call it, and none waits for another's work.
/// </summary>
internal sealed class ResultStore(WorkerPool pool, MemoryBudget budget, IScheduler clock)
{
    private readonly Lock gate = new();
    private readonly Dictionary<Key, Entry> entries = [];
    private readonly Dictionary<string, Result> requested = [];
    private Dictionary<Node, Result> byNode = [];
    private Plan? newest;
    private (long Order, string Message) lastFailure;

    /// <summary>Called ahead of each computation, which lets a failing one be tried out.</summary>
    public Action<Node> Starting { get; init; } = _ => { };

    public Action<Exception> Failed { get; init; } = _ => { };

    public Dictionary<Key, Entry> Entries()
    {
        lock (gate)
        {
            return new(entries);
        }
    }

    /// <summary>Gives a new plan's keys the values that there already are, and drops what it has no use for.</summary>
    public void Adopt(Plan plan)
    {
        lock (gate)
        {
            if (newest?.Input.Source != plan.Input.Source)
            {
                requested.Clear();
            }

            newest = plan;
            foreach (var (key, node) in plan.Wanted)
            {
                if (byNode.GetValueOrDefault(node) is { Error: null } known)
                {
                    Put(plan, key, known);
                }
            }

            Sweep();
        }
    }

    /// <summary>Returns false if the key had this plan's result already, or a later one's.</summary>
    public bool Compute(Plan plan, Key key, CancellationToken cancellation)
    {
        lock (gate)
        {
            if (entries.GetValueOrDefault(key)?.Plan.Order >= plan.Order)
            {
                return false;
            }
        }

        Put(plan, key, Get(plan.Wanted[key], new(pool, key.Kind.Urgency, cancellation), plan.Order));
        return true;
    }

    /// <summary>A value that no plan wants. The last of each name is kept until the data changes.</summary>
    public T Request<T>(string name, Node<T> node, CancellationToken cancellation)
    {
        var result = Get(node, new(pool, Cancellation: cancellation), order: -1);
        lock (gate)
        {
            requested[name] = result.Error is null ? result : throw result.Error;
            Sweep();
            return (T)result.Value!;
        }
    }

    /// <exception cref="OperationCanceledException">Nothing else is thrown.</exception>
    public Result Get(Node node, Workers workers, long order)
    {
        lock (gate)
        {
            if (byNode.GetValueOrDefault(node) is { } known && (known.Error is null || known.Order == order))
            {
                return known;
            }
        }

        var result = new Result(node, order);
        try
        {
            Starting(node);
            if (node.Bytes > 0)
            {
                budget.CheckRoomFor(node.Bytes, newest?.Wanted.MostBytes ?? 0);
            }

            result.Value = workers.Run(() =>
                Soundness.Checked(node.Run(new(this, result, workers with { Seed = node.Seed })))
            );
        }
        catch (Exception error)
        {
            workers.Cancellation.ThrowIfCancellationRequested();
            result.Error = error;
        }

        lock (gate)
        {
            result.Time = clock.Now;

            // One cause can fail thousands of nodes.
            if (result.Error is { } error && order >= 0 && lastFailure != (order, error.Message))
            {
                lastFailure = (order, error.Message);
                Failed(error);
            }

            return result.Error is null || order >= 0 ? byNode[node] = result : result;
        }
    }

    /// <summary>The newest first.</summary>
    public object[] Kept(int seed)
    {
        lock (gate)
        {
            var keeping = entries
                .Values.Select(entry => entry.Result)
                .Where(result => result.Kept is not null && result.Node.Seed == seed);
            return [.. keeping.OrderByDescending(result => result.Order).Select(result => result.Kept!)];
        }
    }

    /// <summary>Drops the keys that the newest plan lacks, and the results that no key rests on.</summary>
    public void Sweep()
    {
        lock (gate)
        {
            foreach (var key in entries.Keys.Where(key => !newest!.Wanted.ContainsKey(key)))
            {
                entries.Remove(key);
            }

            HashSet<Result> shown = [.. entries.Values.Select(entry => entry.Result)];
            var (open, seen) = (new Stack<Result>(shown.Concat(requested.Values)), new HashSet<Result>());
            byNode = [];
            while (open.TryPop(out var result))
            {
                if (seen.Add(result))
                {
                    result.Kept = shown.Contains(result) && !newest!.Input.Finished ? result.Kept : null;
                    byNode[result.Node] =
                        byNode.GetValueOrDefault(result.Node) is { } twin && twin.Order > result.Order ? twin : result;
                    result.Reads.ForEach(open.Push);
                }
            }
        }
    }

    private void Put(Plan plan, Key key, Result result)
    {
        lock (gate)
        {
            if (!(entries.GetValueOrDefault(key)?.Plan.Order > plan.Order))
            {
                entries[key] = new(result, plan);
            }
        }
    }
}
