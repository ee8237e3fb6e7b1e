using System.Xml;
using System.Xml.Linq;
using Emulator.Experiments.Outcomes;

namespace Emulator.Experiments.Results;

/// <summary>The report format that CI servers read.</summary>
internal static class JUnit
{
    public static XDocument Suite(string name, IEnumerable<(string Name, IReadOnlyList<Violation> Violations)> cases)
    {
        var all = cases.ToList();
        return new XDocument(
            new XElement(
                "testsuites",
                new XElement(
                    "testsuite",
                    new XAttribute("name", Legal(name)),
                    new XAttribute("tests", all.Count),
                    new XAttribute("failures", all.Count(each => each.Violations.Count > 0)),
                    all.Select(each => new XElement(
                        "testcase",
                        new XAttribute("classname", Legal(name)),
                        new XAttribute("name", Legal(each.Name)),
                        each.Violations.Select(violation => new XElement(
                            "failure",
                            new XAttribute("type", violation.Rule),
                            new XAttribute("message", Legal(violation.Message))
                        ))
                    ))
                )
            )
        );
    }

    private static string Legal(string text) =>
        string.Concat(text.Select(c => XmlConvert.IsXmlChar(c) || char.IsSurrogate(c) ? c : '\uFFFD'));
}
