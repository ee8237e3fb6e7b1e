using Emulator.Labs.Documents;
using Emulator.Labs.Keys;
using Emulator.Model;
using Emulator.Protection;
using Emulator.Router.Configuration;

namespace Emulator.Labs.Reading;

/// <summary>Applies the settings of a file, and then those of the command line, to a <typeparamref name="T"/>.</summary>
internal sealed class SettingsReader<T>(IReadOnlyList<Setting<T>> settings, T value)
    where T : class
{
    private const string OptionsKey = "protection.options";

    private readonly Dictionary<string, (Problems Source, int Line)> origins = [];
    private readonly OrderedDictionary<string, string> options = [];

    public T Value { get; private set; } = value;

    /// <summary>Keys within the sections that are no settings. Reading leaves what the file has there for the caller.</summary>
    public Dictionary<string, Item?> Others { get; init; } = [];

    /// <summary>Takes the settings out of a file's top map, and leaves its other keys to the caller.</summary>
    public void Read(Fields map, string prefix = "")
    {
        var keys = settings
            .Select(setting => setting.Key)
            .Concat(settings.Any(setting => setting.Key == "protection.scheme") ? [OptionsKey] : [])
            .Concat(Others.Keys)
            .Where(key => key.StartsWith(prefix, StringComparison.Ordinal));
        foreach (var children in keys.GroupBy(key => key[prefix.Length..].Split('.')[0]))
        {
            var key = prefix + children.Key;
            switch (map[children.Key])
            {
                case null:
                    break;
                case var item when Others.ContainsKey(key):
                    Others[key] = item;
                    break;
                case MapItem given when key == OptionsKey:
                    foreach (var (name, item) in given.Entries)
                    {
                        Set($"{key}.{name.Text}", item, map.Problems);
                    }

                    break;
                case var item when children.Contains(key) && key != OptionsKey && (item is Scalar || children.Count() == 1):
                    Set(key, item, map.Problems);
                    break;
                case var item:
                    var section = new Fields(item, $"'{key}'", map.Problems);
                    Read(section, key + ".");
                    section.RefuseOthers();
                    break;
            }
        }
    }

    public void Set(string key, Item item, Problems problems)
    {
        key = Fields.Normal(key);
        origins[key] = (problems, item.Line);
        if (key.StartsWith(OptionsKey + ".", StringComparison.Ordinal))
        {
            if (Fields.Read(item, key, ValueKinds.Name, problems, out var text))
            {
                options[key[(OptionsKey.Length + 1)..]] = text;
            }
        }
        else if (settings.FirstOrDefault(setting => setting.Key == key) is not { } setting)
        {
            problems.Error(
                item.Line,
                $"There is no setting '{key}'.",
                Spelling.Suggest(key, settings.Select(known => known.Key))
            );
        }
        else if (
            Fields.Read(
                setting.IsList ? Joined(item) : item,
                key,
                new ValueKind<T?>(setting.Expects, Parse(setting), _ => ""),
                problems,
                out var changed
            )
        )
        {
            Value = changed!;
        }
    }

    /// <summary>Checks what depends on more than one key, and adds the scheme's options.</summary>
    public RouterSettings Finish(RouterSettings read, IReadOnlyList<SchemeEntry> schemes)
    {
        var scheme = schemes.FirstOrDefault(entry => entry.Name == read.Protection.Scheme);
        if (scheme is null)
        {
            Blame(
                $"There is no scheme '{read.Protection.Scheme}'.",
                Spelling.Suggest(read.Protection.Scheme, schemes.Select(s => s.Name)),
                "protection.scheme"
            );
        }

        // Another scheme's option is no error: compare runs many schemes on one lab.
        var known = schemes.SelectMany(entry => entry.Options).ToList();
        foreach (var (name, text) in options)
        {
            if ((scheme?.Options ?? []).Concat(known).FirstOrDefault(option => option.Name == name) is not { } option)
            {
                Blame(
                    $"No scheme has an option '{name}'.",
                    Spelling.Suggest(name, known.Select(o => o.Name)),
                    $"{OptionsKey}.{name}"
                );
            }
            else if (!option.Accepts(text))
            {
                Blame($"'{name}' cannot be '{text}'.", $"Write {option.Expects}.", $"{OptionsKey}.{name}");
            }
        }

        foreach (var other in read.Protection.OtherSchemes.Except(schemes.Select(entry => entry.Name)))
        {
            Blame(
                $"There is no scheme '{other}'.",
                Spelling.Suggest(other, schemes.Select(s => s.Name)),
                "protection.other-schemes"
            );
        }

        var named = schemes.Where(entry => entry == scheme || read.Protection.OtherSchemes.Contains(entry.Name));
        if (SchemeReader.Conflict([.. named.Select(entry => entry.Create(SchemeOptions.Defaults))], read) is var (cause, fix))
        {
            Blame(cause, fix, "protection.other-schemes", "signalling.notification");
        }

        if (read.Flooding.DeadInterval <= read.Flooding.HelloInterval)
        {
            Blame(
                "The dead interval is not longer than the hello interval, so every neighbour would time out.",
                "Make flooding.dead-interval about four times flooding.hello-interval.",
                "flooding.dead-interval",
                "flooding.hello-interval"
            );
        }

        return read with
        {
            Protection = read.Protection with { Options = new Dictionary<string, string>(options) },
        };
    }

    /// <summary>Reports an error at the line of the first of these keys that the user gave.</summary>
    public void Blame(string cause, string fix, params string[] keys)
    {
        var (source, line) = origins[keys.First(origins.ContainsKey)];
        source.Error(line, cause, fix);
    }

    private static Item Joined(Item item) =>
        item is ListItem list && list.Items.All(each => each is Scalar)
            ? new Scalar(item.Line, string.Join(',', list.Items.Cast<Scalar>().Select(each => each.Text)), Quoted: true)
            : item;

    private ValueParser<T?> Parse(Setting<T> setting) => (text, out changed) => (changed = setting.With(Value, text)) is not null;
}
