scale: 20
hidden: "@exam"
