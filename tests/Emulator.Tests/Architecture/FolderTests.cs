using ArchUnitNET.Domain;

namespace Emulator.Tests.Architecture;

/// <summary>
/// No folder of a project depends on another that leads back to it. A folder counts with its subfolders, and those are held to
/// the same rule among themselves. The files directly in a folder count as one more subfolder, which bears that folder's name.
/// </summary>
public sealed class FolderTests
{
    [Theory]
    [MemberData(nameof(LayerTests.Projects), MemberType = typeof(LayerTests))]
    public void Folders_depend_on_each_other_in_one_direction(string project)
    {
        var assembly = Product.AssemblyOf(project).FullName;
        var uses = Product
            .Code.Types.Where(IsOwn)
            .SelectMany(type => type.Dependencies.Select(dependency => (From: type, To: dependency.Target)))
            .Where(use => IsOwn(use.To) && use.From.Namespace.FullName != use.To.Namespace.FullName)
            .ToLookup(use => Siblings(use.From, use.To), use => $"{use.From.Name} uses {use.To.Name}");
        Assert.Contains(Product.Code.Types, IsOwn);

        var next = uses.ToLookup(use => use.Key.From, use => use.Key.To);
        var cyclic = uses.Where(use => Reached(next, use.Key.To).Contains(use.Key.From)).ToList();

        Assert.True(
            cyclic.Count == 0,
            string.Join(
                '\n',
                cyclic.Select(use => $"{use.Key.From} -> {use.Key.To}: {string.Join(", ", use.Distinct().Take(5))}")
            )
        );

        bool IsOwn(IType type) =>
            !type.IsGenericParameter
            && type.Assembly?.FullName == assembly
            && type.Namespace?.FullName.Split('.')[0] is "Emulator" or "Mplsemu";
    }

    /// <summary>The two types' folders, at the depth at which their paths part.</summary>
    private static (string From, string To) Siblings(IType from, IType to)
    {
        var first = from.Namespace.FullName.Split('.')[1..];
        var second = to.Namespace.FullName.Split('.')[1..];
        var depth = first.Zip(second).TakeWhile(pair => pair.First == pair.Second).Count() + 1;
        return (string.Join('.', first.Take(depth)), string.Join('.', second.Take(depth)));
    }

    private static HashSet<string> Reached(ILookup<string, string> next, string start)
    {
        HashSet<string> reached = [];
        for (Stack<string> open = new([start]); open.TryPop(out var folder); )
        {
            next[folder].Where(reached.Add).ToList().ForEach(open.Push);
        }

        return reached;
    }
}
