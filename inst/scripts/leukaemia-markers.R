# Well-known genes of cell types and of programmes, model-labelled.
cellTypes <- list(
    B = c("CD19", "CD79A", "CD79B", "BLNK", "CD74", "HLA-DRA", "HLA-DPB1"),
    T = c("CD3D", "CD3E", "CD247", "LCK", "ZAP70", "TCF7", "MAL"),
    myeloid = c("S100A8", "S100A9", "S100A12", "FCN1", "FCER1G", "TYROBP"),
    red = c("HBB", "HBD", "ALAS2", "SLC4A1", "EPB42", "BPGM")
)
programmes <- list(
    dividing = c("TOP2A", "MKI67", "PCNA", "TYMS", "TPX2", "BUB1B"),
    interferon = c("ISG15", "MX1", "IFIT1", "IFI44L", "OAS1", "IRF7"),
    stress = c("FOS", "FOSB", "JUNB", "DUSP1", "ZFP36", "IER2"),
    ribosomes = c("RPL3", "RPL18", "RPL30", "RPL31", "RPS3", "RPS24"),
    respiration = c("NDUFA1", "NDUFA2", "UQCRQ", "COX5B", "COX6C", "COX7B"),
    histones = c("H1-2", "H2AC7", "H2BC7", "H2BC10", "H2BC12"),
    metallothioneins = c("MT1E", "MT1F", "MT1G", "MT1H", "MT2A")
)
