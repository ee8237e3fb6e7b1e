using System.Numerics;

namespace Emulator.Protection;

/// <summary>
/// Liu's G: the bandwidth that an arc needs if a failure happens. It is stored by column, because pricing a backup
/// reads a few whole columns.
/// </summary>
internal sealed class SpareMatrix(int arcs, int failures)
{
    private readonly long[] cells = new long[arcs * failures];
    private readonly long[] rowMaxima = new long[arcs];

    // How many cells of each row equal its maximum, if that is not zero. A row is searched again only when the last one falls.
    private readonly int[] ties = new int[arcs];
    private Stack<(int Cell, long Value, long RowMaximum, int Ties)>? journal;

    /// <summary>The spare capacity that each arc needs: s = max G, equation (10).</summary>
    public ReadOnlySpan<long> RowMaxima => rowMaxima;

    public long this[int arc, int failure] => cells[(failure * arcs) + arc];

    public void Add(int arc, int failure, long bandwidth)
    {
        journal?.Push(((failure * arcs) + arc, this[arc, failure], rowMaxima[arc], ties[arc]));
        var cell = cells[(failure * arcs) + arc] += bandwidth;
        if (cell >= rowMaxima[arc] && bandwidth > 0)
        {
            ties[arc] = cell == rowMaxima[arc] ? ties[arc] + 1 : 1;
            rowMaxima[arc] = cell;
        }
    }

    /// <summary>Whether an arc's spare capacity is set by the given failures, and by no other.</summary>
    public bool HoldsMaximumAlone(int arc, ReadOnlySpan<int> among)
    {
        var held = 0;
        foreach (var failure in among)
        {
            held += this[arc, failure] == rowMaxima[arc] ? 1 : 0;
        }

        return held == ties[arc] && rowMaxima[arc] > 0;
    }

    /// <summary>What every arc needs if one failure happens.</summary>
    public ReadOnlySpan<long> Column(int failure) => cells.AsSpan(failure * arcs, arcs);

    public void Clear()
    {
        Array.Clear(cells);
        Array.Clear(rowMaxima);
    }

    /// <summary>Writes only the cells that change, since each lies in another cache line.</summary>
    /// <param name="before">Must equal the row as it stands.</param>
    public void ReplaceRow(int arc, ReadOnlySpan<long> before, ReadOnlySpan<long> after)
    {
        var maximum = 0L;
        for (var failure = 0; failure < after.Length; failure++)
        {
            maximum = Math.Max(maximum, after[failure]);
            if (before[failure] != after[failure])
            {
                cells[(failure * arcs) + arc] = after[failure];
            }
        }

        (rowMaxima[arc], ties[arc]) = (maximum, after.Count(maximum));
    }

    /// <summary>Notes every addition and removal from now on, for <see cref="Rollback"/>.</summary>
    public void Checkpoint() => journal = [];

    public void Rollback()
    {
        while (journal?.TryPop(out var old) == true)
        {
            (cells[old.Cell], rowMaxima[old.Cell % arcs], ties[old.Cell % arcs]) = (old.Value, old.RowMaximum, old.Ties);
        }

        journal = null;
    }

    /// <summary>Adds a backup's contribution G^r to one row, equations (15) and (16).</summary>
    public void Add(int arc, ReadOnlySpan<int> activating, long bandwidth)
    {
        foreach (var failure in activating)
        {
            Add(arc, failure, bandwidth);
        }
    }

    /// <summary>Takes a backup's contribution out of one row. A flooded row may not hold it yet, so cells stop at zero.</summary>
    public void Remove(int arc, ReadOnlySpan<int> activating, long bandwidth)
    {
        if (bandwidth == 0 || rowMaxima[arc] == 0)
        {
            return;
        }

        foreach (var failure in activating)
        {
            ref var cell = ref cells[(failure * arcs) + arc];
            journal?.Push(((failure * arcs) + arc, cell, rowMaxima[arc], ties[arc]));
            ties[arc] -= cell == rowMaxima[arc] ? 1 : 0;
            cell = Math.Max(0, cell - bandwidth);
        }

        if (ties[arc] == 0)
        {
            var (maximum, count) = (0L, 0);
            for (var i = arc; i < cells.Length; i += arcs)
            {
                if (cells[i] >= maximum)
                {
                    (maximum, count) = (cells[i], cells[i] == maximum ? count + 1 : 1);
                }
            }

            (rowMaxima[arc], ties[arc]) = (maximum, count);
        }
    }

    /// <summary>For every arc, the largest cell among the given failures' columns.</summary>
    public void Worst(ReadOnlySpan<int> among, Span<long> worst)
    {
        worst.Clear();
        foreach (var failure in among)
        {
            var column = cells.AsSpan(failure * arcs, arcs);
            var arc = 0;
            for (; arc <= arcs - Vector<long>.Count; arc += Vector<long>.Count)
            {
                Vector.Max(new Vector<long>(worst[arc..]), new Vector<long>(column[arc..])).CopyTo(worst[arc..]);
            }

            for (; arc < arcs; arc++)
            {
                worst[arc] = Math.Max(worst[arc], column[arc]);
            }
        }
    }
}
