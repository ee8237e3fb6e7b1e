using CsCheck;
using Emulator.Router.Ospf;
using Emulator.Router.Runtime;
using Emulator.Tests.Support;
using Emulator.Wire;
using Emulator.Wire.Ospf;

namespace Emulator.Tests.Router.Ospf;

public class DatabaseTests
{
    [Fact]
    public void DatabasesThatShareAStoreEachHoldOnlyWhatTheyInstalled() =>
        Gen.Select(Gen.Int[0, 2], Gen.Int[0, 5], Gen.Int[0, 3])
            .Array[0, 60]
            .Holds(steps =>
            {
                var store = new LsaStore();
                LinkStateDatabase[] databases = [new(store), new(store), new(store)];
                SortedDictionary<LsaKey, int>[] expected =
                [
                    [],
                    [],
                    [],
                ];
                foreach (var (router, id, sequence) in steps)
                {
                    var key = new LsaKey(id < 3 ? LsaType.Router : LsaType.Network, new Ipv4((uint)id), new Ipv4((uint)(9 - id)));
                    if (sequence > 0)
                    {
                        var bytes = new byte[LsaHeader.Size];
                        Lsa.Create(key, 0, sequence, []).WriteTo(bytes, age: 0);
                        databases[router].Install(new StoredLsa(store.Intern(key, bytes)!, TimeSpan.Zero));
                        expected[router][key] = sequence;
                    }
                    else if (databases[router].Find(key) is { } held)
                    {
                        databases[router].Remove(held);
                        expected[router].Remove(key);
                    }

                    foreach (var (database, model) in databases.Zip(expected))
                    {
                        Assert.Equal(
                            model.ToList(),
                            database.All.Select(lsa => KeyValuePair.Create(lsa.Key, lsa.Lsa.Header.Sequence))
                        );
                        Assert.Equal(model.Count, database.Count);
                        Assert.Equal(model.Keys.Count(each => each.Type == LsaType.Router), database.Routers);
                    }
                }

                var instances = databases.SelectMany(database => database.All).Select(stored => stored.Lsa).Distinct().ToList();
                Assert.Distinct(instances.Select(lsa => (lsa.Header.Key, lsa.Header.Sequence)));
                Array.ForEach(databases, database => database.Clear());
                Assert.Empty(store.InOrder);
            });
}
