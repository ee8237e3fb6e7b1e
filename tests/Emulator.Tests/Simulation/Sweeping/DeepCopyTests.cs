using System.Collections;
using System.Reflection;
using System.Runtime.CompilerServices;
using Emulator.Experiments;
using Emulator.Experiments.Judging;
using Emulator.Labs;
using Emulator.Protection;
using Emulator.Router;
using Emulator.Simulation.Sweeping;
using Emulator.Tests.Support;

namespace Emulator.Tests.Simulation.Sweeping;

/// <summary>A sweep plays each failure in a copy of one settled network, so nothing may pass from a copy to the original.</summary>
public sealed class DeepCopyTests
{
    /// <summary>A decoded body that is cached. Every copy would compute the same value.</summary>
    private const string HarmlessCache = "Lsa.content";

    private const string Immutable = "System.Collections.Immutable";

    /// <summary>A decoder fills these in field by field. That nothing assigns to them later is checked by playing the copy.</summary>
    private static readonly Type[] Decoded = [typeof(Emulator.Wire.Rsvp.RsvpMessage), typeof(Emulator.Wire.Ospf.TeLink)];

    /// <summary>Collections that do not hash, and those that the copy hashes again.</summary>
    private static readonly Type[] SafeCollections =
    [
        typeof(List<>),
        typeof(Queue<>),
        typeof(Stack<>),
        typeof(PriorityQueue<,>),
        typeof(LinkedList<>),
        typeof(SortedSet<>),
        typeof(SortedDictionary<,>),
        typeof(SortedList<,>),
        typeof(Dictionary<,>),
        typeof(OrderedDictionary<,>),
        typeof(HashSet<>),
        typeof(ConditionalWeakTable<,>),
    ];

    public static TheoryData<string> Schemes =>
        [
            .. Families
                .Schemes.Select(scheme => scheme.Name)
                .Where(name => !SchemeCatalog.Find(name)!.Create(SchemeOptions.Defaults).IsPlanOnly),
        ];

    [Theory]
    [MemberData(nameof(Schemes))]
    public void A_copy_is_independent_of_its_original(string scheme)
    {
        var lab = TestLab.Load("labs/live-domains.yaml", null, $"protection.scheme={scheme}");
        var failure = lab.Events.OfType<FailEvent>().Single();
        var original = lab.Settled().Run;
        AssertNone(Faults(original, Play));

        // A copy of a network in mid-recovery holds state that a settled one lacks.
        original.Session.Apply(failure with { At = TimeSpan.Zero });
        AssertNone(Faults(original, copy => Assert.True(copy.Settle())));

        void Play(LabRun copy) =>
            copy.Finish([failure, new RepairEvent(TimeSpan.FromSeconds(2), failure.Target, failure.Failure)]);
    }

    [Fact]
    public void A_weak_table_and_its_copy_keep_their_own_entries()
    {
        const string Key = "shared";
        ConditionalWeakTable<string, int[]> original = new() { { Key, [1] } };
        var copy = DeepCopy.Of(original);
        Assert.True(copy.TryGetValue(Key, out var copied));
        copied[0]++;
        copy.AddOrUpdate(Key, [3]);
        Assert.Equal([1], Assert.Single(original).Value);
    }

    [Fact]
    public void A_shared_type_with_a_changeable_field_is_found() =>
        Assert.Contains("Counting.calls is shared, and can be assigned", Faults<object[]>([new Counting()], _ => { }));

    [Fact]
    public void A_write_into_a_shared_array_is_found() =>
        Assert.Contains(
            "Counting.Tally of the original changed while the copy ran",
            Faults<Counting[]>([new Counting()], copy => copy[0].Tally[0]++)
        );

    [Fact]
    public void A_hashed_collection_that_is_not_hashed_again_is_found() =>
        Assert.Contains(Faults<object[]>([new[] { new object() }.ToLookup(key => key)], _ => { }), fault =>
            fault.Contains("Lookup`2", StringComparison.Ordinal)
        );

    private static void AssertNone(List<string> faults) => Assert.True(faults.Count == 0, string.Join('\n', faults));

    private static List<string> Faults<T>(T original, Action<T> play)
        where T : class
    {
        var copy = DeepCopy.Of(original);
        var before = ObjectGraph.From(original);
        var contents = before.Keys.Select(each => ObjectGraph.Contents(each).ToList()).ToList();
        List<(string Field, string Fault)> faults = [];
        foreach (var (each, field) in ObjectGraph.From(copy))
        {
            faults.AddRange(
                before.ContainsKey(each) ? FaultsOfShared(each) : FaultsOfCopied(each).Select(fault => (field, fault))
            );
        }

        play(copy);
        foreach (var ((each, field), old) in before.Zip(contents))
        {
            faults.AddRange(
                old.Zip(ObjectGraph.Contents(each))
                    .Where(pair => !Equals(pair.First.Value, pair.Second.Value))
                    .Select(pair => (pair.First.Field ?? field, "of the original changed while the copy ran"))
            );
        }

        return [.. faults.Where(each => each.Field != HarmlessCache).Select(each => $"{each.Field} {each.Fault}").Distinct()];
    }

    private static IEnumerable<(string Field, string Fault)> FaultsOfShared(object shared)
    {
        foreach (var field in ObjectGraph.Fields(shared.GetType()))
        {
            if (ObjectGraph.NameOf(field) is not { } name)
            {
                continue;
            }

            if (!field.IsInitOnly && !IsInitOnlyProperty(field) && !Decoded.Contains(field.DeclaringType))
            {
                yield return (name, "is shared, and can be assigned");
            }
            else if (
                field.FieldType is { IsArray: false, IsClass: true, Namespace: not Immutable } type
                && type.IsAssignableTo(typeof(IEnumerable))
                && type.IsGenericType
            )
            {
                yield return (name, "is shared, and is a collection that can be changed");
            }
        }
    }

    private static bool IsInitOnlyProperty(FieldInfo field) =>
        field.Name is ['<', .. var rest]
        && field.DeclaringType!.GetProperty(rest.Split('>')[0])?.SetMethod?.ReturnParameter.GetRequiredCustomModifiers() is [_];

    private static IEnumerable<string> FaultsOfCopied(object copied)
    {
        var type = copied.GetType();
        if (copied is IDictionary table && !table.Keys.Cast<object>().All(table.Contains))
        {
            yield return "does not find its own keys";
        }

        if (
            type.GetInterface("ISet`1")?.GetInterface("ICollection`1")?.GetMethod("Contains") is { } contains
            && !((IEnumerable)copied).Cast<object>().All(member => contains.Invoke(copied, [member]) is true)
        )
        {
            yield return "does not find its own members";
        }

        // A nested type is a view of a collection, or a part of it, and is judged with that collection.
        if (
            copied is IEnumerable
            && type is { IsGenericType: true, IsNested: false, Namespace: not null }
            && !ObjectGraph.IsOurs(type)
            && type.GenericTypeArguments[0] != typeof(string)
            && !SafeCollections.Contains(type.GetGenericTypeDefinition())
            && type.BaseType?.Name != typeof(SortedSet<>).Name
        )
        {
            yield return $"holds a {type.Name}, which may need to be hashed again";
        }
    }

    /// <summary>Comparers are shared.</summary>
    private sealed class Counting : IComparer
    {
        private int calls;

        public int[] Tally { get; } = [0];

        public int Compare(object? x, object? y) => calls++;
    }
}
