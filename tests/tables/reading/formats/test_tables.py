"""A small invented table in each format."""

import re

import pytest

WQX2 = """\
ActivityIdentifier,ActivityTypeCode,ActivityMediaName,ActivityMediaSubdivisionName,CharacteristicName,\
ResultMeasureValue,ResultMeasure/MeasureUnitCode,MeasureQualifierCode,ResultDetectionConditionText,\
ResultStatusIdentifier,StatisticalBaseCode,DetectionQuantitationLimitTypeName,\
DetectionQuantitationLimitMeasure/MeasureValue,DetectionQuantitationLimitMeasure/MeasureUnitCode
a1,Sample-Routine,Water,Groundwater,Zinc,12,ug/L,H;J-R,,Final,,,,
a2,Sample-Routine,Water,Groundwater,Zinc,0.03,mg/L,,,Raw,,,,
a3,Sample-Routine,Water,Groundwater,Zinc,,,,Not Detected,Final,,Lower Reporting Limit,5,ug/L
a4,Sample-Routine,Water,Groundwater,Zinc,2,ug/L,K,,Final,,,,
a5,Sample-Routine,Water,Groundwater,Zinc,90,ug/L,,,Rejected,,,,
a6,Sample-Routine,Water,Groundwater,Zinc,91,ug/L,,,Final,95 Pctl,,,
a7,Quality Control Sample-Field Spike,Water,Groundwater,Zinc,92,ug/L,,,Final,,,,
a8,Sample-Routine,Water,Surface Water,Zinc,7,ug/L,,,Final,,,,
"""
WQX3 = """\
Activity_TypeCode,Result_Characteristic,Result_Measure,Result_MeasureUnit,Result_ResultDetectionCondition,\
ResultBiological_Taxon,Result_WeightBasis,DetectionLimit_TypeA,DetectionLimit_MeasureA,DetectionLimit_MeasureUnitA,\
DetectionLimit_TypeB,DetectionLimit_MeasureB,DetectionLimit_MeasureUnitB
"Sample - Routine, regular",Mercury,4,ug/kg,,Esox lucius,Wet,,,,,,
Sample-Routine,Mercury,,,Below Reporting Limit,Esox lucius,Wet,Method Detection Level,1,ug/kg,Reporting limit,3,ug/kg
Sample-Routine,Mercury,,,Below Detection Limit,Esox lucius,Wet,Reporting limit,3,ug/kg,Method Detection Level,1,ug/kg
Sample-Routine,Mercury,9,ug/kg,,Salmo trutta,Wet,,,,,,
"""
EQUIS = """\
sys_sample_code,sample_type_code,parent_sample_code,chemical_name,result_value,result_unit,detect_flag,\
reportable_result,result_type_code,test_type,lab_qualifiers,interpreted_qualifiers,reporting_detection_limit,\
detection_limit_unit
B1,N,,Pyrene,40,ug/kg,Y,Yes,TRG,initial,,,5,ug/kg
B2,N,,Pyrene,700,ug/kg,Y,No,TRG,initial,E,,5,ug/kg
B2,N,,Pyrene,650,ug/kg,Y,Yes,TRG,dilution,D,,50,ug/kg
B3,N,,Pyrene,,ug/kg,N,Yes,TRG,initial,U,U,0.005,mg/kg
B4,N,,Pyrene,8,ug/kg,Y,Yes,TRG,initial,J,R,5,ug/kg
B9,FD,B1,Pyrene,44,ug/kg,Y,Yes,TRG,initial,,,5,ug/kg
B1S,SD,B1,Pyrene,540,ug/kg,Y,Yes,TRG,initial,,,5,ug/kg
B1,N,,Terphenyl-d14,88,%,Y,Yes,SUR,initial,,,,
"""
EQUIS_REPORT = """\
SYS_SAMPLE_CODE,CHEMICAL_NAME,REPORT_RESULT_VALUE,REPORT_RESULT_UNIT,REPORT_RESULT_LIMIT,DETECT_FLAG,RESULT_NUMERIC,\
RESULT_UNIT,REPORTING_DETECTION_LIMIT
W1,Nickel,20,ug/l,2,Y,0.02,mg/l,0.002
W2,Nickel,2,ug/l,2,N,,mg/l,0.002
W3,Nickel,7,ug/l,2,Y,7,ug/l,2
"""
ESDAT_CHEMISTRY = """\
SampleCode,ChemCode,OriginalChemName,Prefix,Result,Result_Unit,Total_or_Filtered,Result_Type,EQL,EQL_Units,UCL,LCL
E01,7440-50-8,Copper,,4,µg/L,F,REG,1,µg/L,,
E02,7440-50-8,Copper,<,1,µg/L,F,REG,1,µg/L,,
E02,7440-50-8,Copper,,9,µg/L,T,REG,1,µg/L,,
E03,7440-50-8,Copper,<,1,µg/L,F,REG,1,µg/L,,
E04,7440-50-8,Copper,,5,µg/L,F,REG,1,µg/L,,
E05,7440-50-8,Copper,,80,µg/L,F,REG,1,µg/L,,
E06,7440-50-8,Copper,,98,%,F,REG,1,%,120,80
"""
ESDAT_SAMPLES = """\
SampleCode,Sampled_Date_Time,Field_ID,Matrix_Type,Sample_Type,Parent_Sample
E01,02 Mar 2031 09:00,BH1,Water,Normal,
E02,02 Mar 2031 10:00,BH2,Water,Normal,
E03,02 Mar 2031 11:00,Rinsate 1,Water,Normal,
E04,03 Mar 2031 08:00,,Water,LAB_D,E01
E05,03 Mar 2031 08:00,,Water,NCP,
E06,03 Mar 2031 08:00,,Water,LCS,
"""
ESDAT_EXPORT = """\
SampleCode,Field_ID,Sampled_Date_Time,ChemName,Prefix,Concentration,Output Unit,Result_Type,Sample_Type,Matrix_Type
S1,TP1,2031-03-02,Lead,,40,mg/kg,REG,Normal,Soil
S1,TP1,2031-03-02,Lead,,0.2,mg/L,leached_REG,Normal,Soil
S2,TP2,2031-03-02,Lead,<,5,mg/kg,REG,Normal,Soil
S3,QA1,2031-03-02,Lead,,38,mg/kg,REG,Interlab_D,Soil
"""
EIM = """\
Location_ID,Sample_ID,Sample_Replicate_Flag,Sample_Matrix,Sample_Source,Result_Parameter_Name,Result_Value,\
Result_Value_Units,Result_Data_Qualifier,Result_Basis,Result_Lab_Replicate_ID
L1,F1,N,Solid/Sediment,Soil,Arsenic,6,mg/Kg,JTG,Dry,1
L1,F1,N,Solid/Sediment,Soil,Arsenic,7,mg/Kg,,Dry,2
L2,F2,N,Solid/Sediment,Soil,Arsenic,2,mg/Kg,UJK,Dry,
L2,F3,Y,Solid/Sediment,Soil,Arsenic,3,mg/Kg,,Dry,
L3,F4,N,Solid/Sediment,Soil,Arsenic,50,mg/Kg,REJ,Dry,
L4,F5,N,Solid/Sediment,Freshwater Sediment,Arsenic,11,mg/Kg,,Dry,
"""
EDF = """\
FIELD_PT_NAME,LOGDATE,SAMPID,MATRIX,QCCODE,BASIS,PVCCODE,PARLABEL,PARVAL,PARVQ,LABDL,REPDL,UNITS
MW-1,20310302,MW-1,W,CS,N,PR,PB,6,=,0.1,0.5,UG/L
MW-2,20310302,MW-2,W,CS,N,PR,PB,0,ND,0.1,0.5,UG/L
MW-3,20310302,MW-3,W,CS,N,PR,PB,0.3,TR,0.1,0.5,UG/L
MW-4,20310302,MW-4,W,CS,N,PR,PB,0,NR,0.1,0.5,UG/L
MW-1,20310302,MW-1,W,CS,F,PR,PB,2,=,0.1,0.5,UG/L
MW-1,20310302,MW-1,W,CS,N,PR,BR4FBZ,97,SU,,,PERCENT
,,,W,MS1,N,PR,PB,56,=,0.1,0.5,UG/L
,,,W,NC,N,PR,PB,31,=,0.1,0.5,UG/L
B-1,20310302,B-1,SO,CS,D,PR,PB,14,=,0.1,0.5,MG/KG
"""
CEDEN = """\
StationCode,SampleDate,SampleTypeCode,CollectionReplicate,ResultsReplicate,MatrixName,Analyte,Unit,Result,MDL,RL,\
ResultQualCode,QACode,ComplianceCode
901A,2031-03-02,Grab,1,1,samplewater,Diazinon,ng/L,12,1,4,=,None,Com
901A,2031-03-02,Grab,1,2,samplewater,Diazinon,ng/L,13,1,4,=,None,Com
901A,2031-03-02,Grab,2,1,samplewater,Diazinon,ng/L,10,1,4,=,None,Com
901B,2031-03-02,Grab,1,1,samplewater,Diazinon,ng/L,-88,1,4,ND,"H,GB",Qual
901C,2031-03-02,Grab,1,1,samplewater,Diazinon,ng/L,2,1,4,DNQ,J,NR
901D,2031-03-02,Grab,1,1,samplewater,Diazinon,ng/L,-88,-88,-88,=,None,Com
901E,2031-03-02,Grab,1,1,samplewater,Diazinon,ng/L,70,1,4,=,"H,RIP",Qual
901F,2031-03-02,Grab,1,1,samplewater,Diazinon,ng/L,71,1,4,=,None,Rej
901A,2031-03-02,MS1,1,1,samplewater,Diazinon,ng/L,72,1,4,=,None,Com
000NONPJ,2031-03-02,Grab,1,1,samplewater,Diazinon,ng/L,73,1,4,=,None,Com
901A,2031-03-02,Grab,1,1,blankwater,Diazinon,ng/L,,1,4,ND,None,Com
"""
NWIS_WIDE = """\
#  R01049  - Remark code for P01049
#  P01049  - Lead, water, filtered, micrograms per liter
#  P09511  - Radium-226, water, filtered, picocuries per liter
#
agency_cd,site_no,sample_dt,medium_cd,samp_type_cd,r01049,p01049,r09511,p09511
5s,15s,10d,3s,1s,1s,12s,1s,12s
USGS,0999,2031-01-14,WG,9,<,5,R,0.02
USGS,0999,2031-02-14,WG,7,E,0.7,,0.4
USGS,0999,2031-02-14,WGQ,7,,0.8,,0.5
USGS,0999,2031-03-14,WG,9,M,,,
USGS,0999,2031-04-14,WG,1,,50,,
USGS,0998,2031-04-14,WS,9,,3,,
"""
NWIS_LONG = """\
# The following parameters are included:
#  01049  - Lead, water, filtered, micrograms per liter
#  00618  - Nitrate, water, filtered, milligrams per liter as nitrogen
#
agency_cd,site_no,sample_dt,medium_cd,parm_cd,remark_cd,result_va,val_qual_tx,dqi_cd,rpt_lev_va,rpt_lev_cd
5s,15s,10d,3s,5s,1s,12s,5s,1s,12s,6s
USGS,0999,2031-01-14,WG,01049,<,0.08,,R,0.08,LRL
USGS,0999,2031-02-14,WG,01049,E,0.05,nr,S,0.08,LRL
USGS,0999,2031-03-14,WG,01049,U,,,A,0.04,LT-MDL
USGS,0999,2031-04-14,WG,01049,,9,@d,Q,0.08,LRL
USGS,0999,2031-04-14,OAQ,01049,,0.1,,R,0.08,LRL
USGS,0999,2031-04-14,WG,00618,,1.2,,R,,
"""
ICES = """\
statn,date,param,matrx,basis,value,munit,detli,lmqnt,qflag,vflag,metpt,tblsampleid
Skarv,2031-01-14,CD,WT,W,20,ng/l,2,6,,A,NF~NONE,1
Skarv,2031-02-14,CD,WT,W,0.006,ug/l,0.002,0.006,Q,A,NF,2
Skarv,2031-03-14,CD,WT,W,2,ng/l,2,6,<~D,,NF,3
Skarv,2031-04-14,CD,WT,W,8,ng/l,2,6,,A,FM-CA-0.45,4
Skarv,2031-04-14,CB153,LI,L,31,ug/kg,,,,A,,5
Skarv,2031-05-14,CB153,LI,W,3,ug/kg,,,,A,,6
"""
AGENCY_EARLIER = """\
sample.samplingPoint.notation,sample.sampleDateTime,determinand.label,determinand.definition,\
resultQualifier.notation,result,determinand.unit.label,sample.sampledMaterialType.label
ZZ-1,2031-01-08T09:10:00,Chloroaniline,2-Chloroaniline,,3,ug/l,GROUNDWATER
ZZ-1,2031-01-08T09:10:00,Chloroaniline,4-Chloroaniline,,8,ug/l,GROUNDWATER
ZZ-1,2031-02-08T09:10:00,Chloroaniline,4-Chloroaniline,<,1,ug/l,GROUNDWATER
ZZ-2,2031-02-08T10:10:00,Chloroaniline,4-Chloroaniline,,60,ug/l,CRUDE SEWAGE
"""
AGENCY_LATER = """\
samplingPoint.notation,phenomenonTime,sampleMaterialType,determinand.notation,determinand.prefLabel,result,unit
ZZ-1,2031-01-08 09:10:00,GROUNDWATER,6455,Zinc,14,MICROGRAM PER LITRE
ZZ-1,2031-02-08 09:10:00,GROUNDWATER,6455,Zinc,<5,MICROGRAM PER LITRE
ZZ-1,2031-03-08 09:10:00,GROUNDWATER,6455,Zinc,0.02,MILLIGRAM PER LITRE
"""
SANDRE = """\
DatePrel;LbLongParamètre;LbFractionAnalysee;RsAna;SymUniteMesure;CdRqAna;MnemoRqAna;LqAna
2031-01-01;Atrazine;Eau brute;0.02;µg/L;10;Résultat < au seuil de quantification;0.02
2031-02-01;Atrazine;Eau brute;0.05;µg/L;1;Résultat > seuil de quantification et < au seuil de saturation;0.02
"""
# Each table's files, and its groups.
TABLES = {
    "wqx2": ([WQX2], {"Zinc|Water|Groundwater|µg/L": "12 30 <5 <2", "Zinc|Water|Surface Water|µg/L": "7"}),
    "wqx3": ([WQX3], {"Mercury|µg/kg wet|Esox lucius": "4 <3 <1", "Mercury|µg/kg wet|Salmo trutta": "9"}),
    "equis": ([EQUIS], {"Pyrene|µg/kg": "40 650 <5"}),
    "equis report": ([EQUIS_REPORT], {"Nickel|µg/L": "20 <2 7"}),
    "esdat": (
        [ESDAT_CHEMISTRY, ESDAT_SAMPLES],
        {"Copper|Water|Filtered|µg/L": "4 <1", "Copper|Water|Total|µg/L": "9"},
    ),
    "esdat export": ([ESDAT_EXPORT], {"Lead|Soil|mg/kg": "40 <5", "Lead|Soil|mg/L": "0.2"}),
    "eim": (
        [EIM],
        {
            "Arsenic|Solid/Sediment|Soil|mg/kg dry": "6 <2",
            "Arsenic|Solid/Sediment|Freshwater Sediment|mg/kg dry": "11",
        },
    ),
    "edf": ([EDF], {"PB|W|Unfiltered|µg/L": "6 <0.5 0.3", "PB|W|Filtered|µg/L": "2", "PB|SO|mg/kg dry": "14"}),
    "ceden": ([CEDEN], {"Diazinon|samplewater|ng/L": "12 <1 2"}),
    "nwis wide": (
        [NWIS_WIDE.replace(",", "\t").replace("\t ", ", ")],
        {
            "Lead, water, filtered|Groundwater|µg/L": "<5 0.7",
            "Lead, water, filtered|Surface water|µg/L": "3",
            "Radium-226, water, filtered|Groundwater|pCi/L": "<0.02 0.4",
        },
    ),
    "nwis long": (
        [NWIS_LONG.replace(",", "\t").replace("\t ", ", ")],
        {
            "Lead, water, filtered|Groundwater|µg/L": "<0.08 0.05 <0.04",
            "Nitrate, water, filtered|Groundwater|mg/L as N": "1.2",
        },
    ),
    "ices": (
        [ICES],
        {
            "CD|WT|Unfiltered|ng/L": "20 <6 <2",
            "CD|WT|Filtered|ng/L": "8",
            "CB153|LI|µg/kg lipid": "31",
            "CB153|LI|µg/kg wet": "3",
        },
    ),
    "agency, earlier": (
        [AGENCY_EARLIER],
        {
            "2-Chloroaniline|GROUNDWATER|µg/L": "3",
            "4-Chloroaniline|GROUNDWATER|µg/L": "8 <1",
            "4-Chloroaniline|CRUDE SEWAGE|µg/L": "60",
        },
    ),
    "sandre": ([SANDRE], {"Atrazine|Eau brute|µg/L": "<0.02 0.05"}),
    "agency, later": ([AGENCY_LATER], {"Zinc|GROUNDWATER|µg/L": "14 <5 20"}),
}


@pytest.mark.parametrize(("texts", "expected"), TABLES.values(), ids=TABLES)
def test_a_table_is_read_with_no_options(read, groups, write, texts, expected):
    paths = [write(text, f"table{number}.csv") for number, text in enumerate(texts)]
    assert {re.sub(r"\|+", "|", key): values for key, values in groups(paths).items() if values} == expected
    table = read(paths)
    said = [*table.notes, *(warning for sample in table.samples for warning in sample.warnings)]
    assert [text for text in said if "unknown" in text.lower()] == []


def test_field_duplicates_are_paired_with_their_samples(groups):
    assert groups(EQUIS, replicates="max") == {"Pyrene|µg/kg": "44 650 <5"}
    assert groups(CEDEN, replicates="mean") == {"Diazinon|samplewater|ng/L": "11 <1 2"}


def test_esdat_results_without_their_sample_file_get_a_warning(read):
    assert all("Sample file" in " ".join(sample.warnings) for sample in read(ESDAT_CHEMISTRY).samples)


def test_a_suspect_result_is_used_and_its_group_says_so(read):
    samples = {sample.unit: sample for sample in read(ICES.replace("ug/kg,,,,A,,5", "ug/kg,,,,S,,5")).samples}
    assert samples["µg/kg lipid"].values.tolist() == [31]
    assert set(samples["µg/kg lipid"].warnings) > set(samples["µg/kg wet"].warnings)


def test_a_medium_with_no_result_of_an_analyte_makes_no_group(groups):
    assert groups(TABLES["nwis wide"][0][0]) == TABLES["nwis wide"][1]
