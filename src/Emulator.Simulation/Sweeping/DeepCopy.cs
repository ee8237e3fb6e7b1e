using System.Collections;
using System.Collections.Concurrent;
using System.Reflection;
using System.Runtime.CompilerServices;
using Emulator.Labs;
using Emulator.Model;
using Emulator.Protection;
using Emulator.Router.Configuration;
using Emulator.Router.Runtime;
using Emulator.Wire.Ospf;
using Emulator.Wire.Rsvp;

namespace Emulator.Simulation.Sweeping;

/// <summary>
/// Copies a whole simulation, so that each case of a sweep can begin from the same settled network. The cloning libraries keep a
/// delegate's old target, and every timer of a router is a delegate; this one points them at the copies.
/// </summary>
internal sealed class DeepCopy
{
    /// <summary>Never changed once made, so that all copies can share them.</summary>
    private static readonly Type[] Shared =
    [
        typeof(string),
        typeof(MemberInfo),
        typeof(CancellationTokenSource),
        typeof(IEqualityComparer),
        typeof(IComparer),
        typeof(Lab),
        typeof(LabEvent),
        typeof(Network),
        typeof(FailureSet),
        typeof(Route),
        typeof(Tunnel),
        typeof(RouterConfig),
        typeof(RouterSettings),
        typeof(TunnelConfig),
        typeof(InterfaceConfig),
        typeof(Lsa),
        typeof(TeLink),
        typeof(GRowLsa),
        typeof(FmtLsa),
        typeof(RsvpMessage),
        typeof(Router.Inspection.RouterSnapshot),
        typeof(RouterEvent),
    ];

    private static readonly ConcurrentDictionary<Type, FieldInfo[]> Fields = [];
    private static readonly ConcurrentDictionary<Type, bool> Sharing = [];

    private readonly Dictionary<object, object> copies = new(ReferenceEqualityComparer.Instance);
    private readonly Stack<object> unfinished = [];

    private readonly Func<object, bool>? keep;

    private DeepCopy(Func<object, bool>? keep) => this.keep = keep;

    /// <param name="keep">Says which further objects the copy shares with the original.</param>
    public static T Of<T>(T original, Func<object, bool>? keep = null)
        where T : class
    {
        var copier = new DeepCopy(keep);
        var copy = (T)copier.Copy(original)!;
        while (copier.unfinished.TryPop(out var shell))
        {
            copier.Redirect(shell);
        }

        foreach (var each in copier.copies.Values)
        {
            Rehash(each);
        }

        return copy;
    }

    [UnsafeAccessor(UnsafeAccessorKind.Method, Name = "MemberwiseClone")]
    private static extern object Shallow(object original);

    private static bool IsShared(Type type) =>
        Sharing.GetOrAdd(type, static type =>
            type.IsValueType ? FieldsToCopy(type).Length == 0 : type.IsPointer || Array.Exists(Shared, type.IsAssignableTo)
        );

    private static FieldInfo[] FieldsToCopy(Type type) =>
        Fields.GetOrAdd(type, static type =>
            type.IsPrimitive
                ? []
                :
                [
                    .. type.GetFields(
                            BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.DeclaredOnly
                        )
                        .Where(field => !IsShared(field.FieldType)),
                    .. type.BaseType is { } parent ? FieldsToCopy(parent) : [],
                ]
        );

    /// <summary>A key that was copied may hash by its address, which has changed.</summary>
    private static void Rehash(object copy)
    {
        var type = copy.GetType();
        if (!type.IsGenericType || IsShared(type.GenericTypeArguments[0]))
        {
            return;
        }

        if (copy is IDictionary table)
        {
            var entries = table.Keys.Cast<object>().Zip(table.Values.Cast<object?>()).ToList();
            table.Clear();
            entries.ForEach(entry => table.Add(entry.First, entry.Second));
        }
        else if (type.GetGenericTypeDefinition() == typeof(HashSet<>))
        {
            var members = ((IEnumerable)copy).Cast<object>().ToList();
            type.GetMethod(nameof(HashSet<>.Clear))!.Invoke(copy, []);
            members.ForEach(member => type.GetMethod(nameof(HashSet<>.Add))!.Invoke(copy, [member]));
        }
    }

    private object? Copy(object? original)
    {
        if (original is null || IsShared(original.GetType()) || keep?.Invoke(original) == true)
        {
            return original;
        }

        if (original is ValueType)
        {
            return Redirect(Shallow(original));
        }

        if (copies.TryGetValue(original, out var copy))
        {
            return copy;
        }

        if (original is IOwnScheme own)
        {
            return copies[original] = own.Copy();
        }

        if (original is Delegate callback)
        {
            return copies[original] = Delegate.Combine([.. callback.GetInvocationList().Select(Retarget)])!;
        }

        if (
            original.GetType() is { IsGenericType: true } type
            && type.GetGenericTypeDefinition() == typeof(ConditionalWeakTable<,>)
        )
        {
            return Refill((IEnumerable)original);
        }

        copies[original] = copy = Shallow(original);
        unfinished.Push(copy);
        return copy;
    }

    /// <summary>A weak table owns handles of the garbage collector. A copy of its fields would free them a second time.</summary>
    private object Refill(IEnumerable weakTable)
    {
        var copy = copies[weakTable] = Activator.CreateInstance(weakTable.GetType())!;
        foreach (var entry in weakTable)
        {
            object? Part(string name) => Copy(entry.GetType().GetProperty(name)!.GetValue(entry));
            copy.GetType().GetMethod(nameof(ConditionalWeakTable<,>.Add))!.Invoke(copy, [Part("Key"), Part("Value")]);
        }

        return copy;
    }

    private Delegate Retarget(Delegate callback) =>
        callback.Target is null ? callback : Delegate.CreateDelegate(callback.GetType(), Copy(callback.Target), callback.Method);

    /// <summary>Points a shallow copy's references at copies.</summary>
    private object Redirect(object shell)
    {
        if (shell is not Array array)
        {
            foreach (var field in FieldsToCopy(shell.GetType()))
            {
                field.SetValue(shell, Copy(field.GetValue(shell)));
            }
        }
        else if (!IsShared(array.GetType().GetElementType()!))
        {
            var at = new int[array.Rank];
            for (var i = 0; i < array.Length; i++)
            {
                for (int axis = 0, rest = i; axis < at.Length; rest /= array.GetLength(axis++))
                {
                    at[axis] = rest % array.GetLength(axis);
                }

                array.SetValue(Copy(array.GetValue(at)), at);
            }
        }

        return shell;
    }
}
