using Emulator.Protection;

namespace Emulator.Experiments;

/// <summary>A family's part in the experiments: one class in its folder under <c>Recovery/</c>.</summary>
internal interface IFamilyPart
{
    Family Family { get; }
}

/// <summary>Finds those classes by reflection, so that a family is registered only once, in the router.</summary>
internal static class FamilyParts
{
    private static readonly Dictionary<Family, IFamilyPart> Parts = typeof(FamilyParts)
        .Assembly.GetTypes()
        .Where(type => !type.IsAbstract && type.IsAssignableTo(typeof(IFamilyPart)))
        .Select(Activator.CreateInstance)
        .Cast<IFamilyPart>()
        .ToDictionary(part => part.Family);

    /// <summary>Null if the family's class does not have this interface.</summary>
    public static T? Of<T>(Family family)
        where T : class => Parts[family] as T;
}
