using System.Numerics;
using System.Runtime.InteropServices;

namespace Emulator.Protection;

/// <summary>
/// Liu's G: the bandwidth that an arc needs if a failure happens. Pricing a backup reads a few whole columns, and an arc's
/// spare capacity is the maximum of a whole row. So each cell is stored twice, and both are read from contiguous memory.
/// </summary>
internal sealed class SpareMatrix(int arcs, int failures)
{
    private readonly long[] columns = new long[arcs * failures];
    private readonly long[] rows = new long[arcs * failures];
    private readonly long[] rowMaxima = new long[arcs];

    // How many cells of each row equal its maximum, if that is not zero. A row is searched again only when the last one falls.
    private readonly int[] ties = new int[arcs];
    private readonly Stack<(int Arc, int Failure, long Value, long RowMaximum, int Ties)> journal = [];
    private bool isJournalled;

    // By arc, once any has been asked for; zero where the row has changed since.
    private double[]? eighthPowers;

    /// <summary>The spare capacity that each arc needs: s = max G, equation (10).</summary>
    public ReadOnlySpan<long> RowMaxima => rowMaxima;

    public long this[int arc, int failure]
    {
        get => rows[(arc * failures) + failure];
        private set
        {
            rows[(arc * failures) + failure] = columns[(failure * arcs) + arc] = value;
            eighthPowers?[arc] = 0;
        }
    }

    /// <summary>What one arc needs in each failure.</summary>
    public ReadOnlySpan<long> Row(int arc) => rows.AsSpan(arc * failures, failures);

    /// <summary>What every arc needs if one failure happens.</summary>
    public ReadOnlySpan<long> Column(int failure) => columns.AsSpan(failure * arcs, arcs);

    /// <summary>Whether an arc's spare capacity is set by the given failures, and by no other.</summary>
    public bool HoldsMaximumAlone(int arc, ReadOnlySpan<int> among)
    {
        var row = Row(arc);
        var maximum = rowMaxima[arc];
        var held = 0;
        foreach (var failure in among)
        {
            held += row[failure] == maximum ? 1 : 0;
        }

        return held == ties[arc] && maximum > 0;
    }

    /// <summary>The sum of the eighth powers of a row's cells. Its eighth root is a smooth stand-in for the row's maximum.</summary>
    public double EighthPowers(int arc)
    {
        ref var sum = ref (eighthPowers ??= new double[arcs])[arc];
        if (sum == 0 && rowMaxima[arc] > 0)
        {
            // In a large network most cells are zero.
            var row = Row(arc);
            for (int next; (next = row.IndexOfAnyExcept(0)) >= 0; )
            {
                for (; next < row.Length && row[next] != 0; next++)
                {
                    var square = (double)row[next] * row[next];
                    sum += square * square * (square * square);
                }

                row = row[next..];
            }
        }

        return sum;
    }

    public void Clear()
    {
        eighthPowers = null;
        Array.Clear(columns);
        Array.Clear(rows);
        Array.Clear(rowMaxima);
    }

    /// <summary>Writes only the cells that change, since each lies in another column.</summary>
    public void ReplaceRow(int arc, ReadOnlySpan<long> cells)
    {
        var row = Row(arc);
        for (
            var failure = row.CommonPrefixLength(cells);
            failure < failures;
            failure += row[failure..].CommonPrefixLength(cells[failure..])
        )
        {
            this[arc, failure] = cells[failure];
        }

        FindMaximum(arc);
    }

    /// <summary>Notes every addition and removal from now on, for <see cref="Rollback"/>.</summary>
    public void Checkpoint() => isJournalled = true;

    public void Rollback()
    {
        while (journal.TryPop(out var old))
        {
            this[old.Arc, old.Failure] = old.Value;
            rowMaxima[old.Arc] = old.RowMaximum;
            ties[old.Arc] = old.Ties;
        }

        isJournalled = false;
    }

    public void Add(int arc, int failure, long bandwidth) => Add(arc, [failure], bandwidth);

    /// <summary>Adds a backup's contribution G^r to one row, equations (15) and (16).</summary>
    public void Add(int arc, ReadOnlySpan<int> activating, long bandwidth)
    {
        Note(arc, activating);
        foreach (var failure in activating)
        {
            var cell = this[arc, failure] += bandwidth;
            if (cell >= rowMaxima[arc] && bandwidth > 0)
            {
                ties[arc] = cell == rowMaxima[arc] ? ties[arc] + 1 : 1;
                rowMaxima[arc] = cell;
            }
        }
    }

    /// <summary>Takes a backup's contribution out of one row. A flooded row may not hold it yet, so cells stop at zero.</summary>
    public void Remove(int arc, ReadOnlySpan<int> activating, long bandwidth)
    {
        var maximum = rowMaxima[arc];
        if (bandwidth == 0 || maximum == 0)
        {
            return;
        }

        Note(arc, activating);
        var fallen = 0;
        foreach (var failure in activating)
        {
            var cell = this[arc, failure];
            fallen += cell == maximum ? 1 : 0;
            this[arc, failure] = Math.Max(0, cell - bandwidth);
        }

        ties[arc] -= fallen;
        if (ties[arc] == 0)
        {
            FindMaximum(arc);
        }
    }

    /// <summary>For every arc, the largest cell among the given failures' columns.</summary>
    public void Worst(ReadOnlySpan<int> among, Span<long> worst)
    {
        worst.Clear();
        var vectors = MemoryMarshal.Cast<long, Vector<long>>(worst[..arcs]);

        // A large G is not in the nearest cache, and four columns arrive from memory almost as soon as one.
        for (var first = 0; first < among.Length; first += 4)
        {
            var last = Math.Min(first + 3, among.Length - 1);
            var a = Vectors(among[first]);
            var b = Vectors(among[Math.Min(first + 1, last)]);
            var c = Vectors(among[Math.Min(first + 2, last)]);
            var d = Vectors(among[last]);
            for (var i = 0; i < vectors.Length; i++)
            {
                vectors[i] = Vector.Max(vectors[i], Vector.Max(Vector.Max(a[i], b[i]), Vector.Max(c[i], d[i])));
            }
        }

        for (var arc = vectors.Length * Vector<long>.Count; arc < arcs; arc++)
        {
            foreach (var failure in among)
            {
                worst[arc] = Math.Max(worst[arc], this[arc, failure]);
            }
        }

        ReadOnlySpan<Vector<long>> Vectors(int failure) => MemoryMarshal.Cast<long, Vector<long>>(Column(failure));
    }

    private void Note(int arc, ReadOnlySpan<int> changing)
    {
        for (var i = 0; isJournalled && i < changing.Length; i++)
        {
            journal.Push((arc, changing[i], this[arc, changing[i]], rowMaxima[arc], ties[arc]));
        }
    }

    private void FindMaximum(int arc)
    {
        var row = Row(arc);
        var largest = Vector<long>.Zero;
        foreach (var cells in MemoryMarshal.Cast<long, Vector<long>>(row))
        {
            largest = Vector.Max(largest, cells);
        }

        var maximum = 0L;
        for (var lane = 0; lane < Vector<long>.Count; lane++)
        {
            maximum = Math.Max(maximum, largest[lane]);
        }

        foreach (var cell in row[^(row.Length % Vector<long>.Count)..])
        {
            maximum = Math.Max(maximum, cell);
        }

        rowMaxima[arc] = maximum;
        ties[arc] = row.Count(maximum);
    }
}
